(** Section 4.1: Lemmas 4.7 to 4.9, and Theorem 4.6. *)
From Experts Require Export Quantiles.

Lemma telescope (u : vector) (T : nat) : 2 <= T -> u T - u 1%nat = Σ_(t = 2 to T) (u t - u (pred t)).
Proof.
  intros H. destruct T; [simpl in H; lra|]. clear H. simpl. rewrite Nat.sub_0_r.
  induction T; simpl; lra.
Qed.

Lemma from_2 k : 2 <= S (S k).
Proof. rewrite !S_INR. pose proof (pos_INR k). lra. Qed.

Lemma one_less (k : nat) : S k - 1 = k.
Proof. rewrite S_INR. ring. Qed.

Theorem Lemma_4_8_holds : Lemma_4_8.
Proof.
  intros f x T H. rewrite (telescope (fun t => f t (x t)) T H : f T (x T) - f 1 (x 1%nat) = _).
  rewrite <- sum_plus. apply sum_ext. intros k _. cbv zeta. unfold D_xx, D_t.
  rewrite one_less. simpl pred. field.
Qed.

Theorem Lemma_4_7_holds : Lemma_4_7.
Proof.
  intros f x T H HT. rewrite Lemma_4_8_holds by auto. apply Rle_ge, Rplus_le_compat_r, sum_le.
  intros k _. cbv zeta. destruct (H _ (from_2 k)) as [C Y]. apply Rabs_le_between in Y.
  pose proof (chord _ (x (pred (S (S k)))) 1 _ C Rlt_0_1 Y) as K.
  rewrite Rplus_minus in K. unfold D_x. lra.
Qed.

Definition pull t (x : vector) i := phi t (x i / 2 - 1) - phi t (x i / 2 + 1).

Lemma pull_nonneg t x i : 0 < t -> 0 <= pull t x i.
Proof. intros T. pose proof (phi_falls t (x i / 2 - 1) (x i / 2 + 1) T). unfold pull. lra. Qed.

Lemma player_is n t x i : player n t x i = normalise n (pull t x) (uniform n) i.
Proof. apply (normalise_scale _ _ _ _ (- 1 / 4)); [lra|]. intros. unfold D_x, pull. field. Qed.

Lemma player_simplex (n : nat) t x : 0 < n -> 0 < t -> simplex n (player n t x).
Proof.
  intros. apply (simplex_ext _ _ _ (player_is n t x)), normalise_simplex;
    auto using pull_nonneg, uniform_simplex.
Qed.

Lemma positive_round k : 0 < S k.
Proof. apply lt_0_INR. lia. Qed.

Lemma round_step (n : nat) gs k : 0 < n -> in_range n gs ->
  Σ_(i < n) (phi (S k) (regret n gs k i / 2 + 1) + phi (S k) (regret n gs k i / 2 - 1)) / 2
  <= Phi n (S k) (regret n gs (S k)).
Proof.
  intros N Range. pose proof (positive_round k) as T. set (x := regret n gs k).
  pose proof (player_simplex n _ x N T) as P. set (p := player n (S k) x) in *.
  pose (y i := (gs (S k) i - dot n p (gs (S k))) / 2).
  rewrite <- (Rmult_1_l (sum _ _)), <- sum_scale.
  eapply Rle_trans; [apply (potential_step n (fun _ => 1) (fun i => x i / 2) y); auto; try lra|].
  - intros i Hi. enough (- (2) <= gs (S k) i - dot n p (gs (S k)) <= 2) by (unfold y; lra).
    apply excess_bound; auto. intros j Hj. generalize (Range (S k) i Hi) (Range (S k) j Hj). lra.
  - rewrite <- (Rmult_0_r (sum n (pull (S k) x) / 2)), <- (excess_cancels n p (gs (S k))), <- sum_scale
      by apply P.
    apply sum_ext. intros i Hi. fold (pull (S k) x i).
    rewrite (normalise_proportional n (pull (S k) x) (uniform n)), <- player_is by auto using pull_nonneg.
    unfold y, p. field.
  - right. apply sum_ext. intros. rewrite Rmult_1_l. f_equal. cbn [regret]. unfold y, p, x. field.
Qed.

Theorem Lemma_4_9_holds : Lemma_4_9.
Proof.
  intros n T gs N Range HT x middle.
  assert (M : middle = Σ_(t = 2 to T) Σ_(i < n) (D_t phi t (x t i) + 1 / 2 * D_xx phi t (x t i))).
  { apply sum_ext. intros. cbv zeta. rewrite sum_plus, !sum_scale. field. }
  split; auto. rewrite M.
  rewrite (telescope (fun t => Phi n t (regret n gs t)) T HT : _ - Phi n 1 _ = _).
  apply Rle_ge, sum_le. intros k _. cbv zeta.
  eapply Rle_trans; [|apply Rplus_le_compat_r, (round_step n gs (S k)); auto].
  right. unfold Phi. change (?a + - ?b) with (a - b). rewrite <- sum_minus.
  apply sum_ext. intros. unfold D_t, D_xx, x. rewrite one_less. simpl pred. field.
Qed.

Lemma potential_nonneg (n : nat) gs k : 0 < n -> in_range n gs -> 0 <= Phi n (S k) (regret n gs (S k)).
Proof.
  intros N Range. induction k; (eapply Rle_trans; [|now apply round_step]).
  - apply sum_nonneg. intros. simpl. pose proof (first_step 1 Rlt_0_1) as F.
    replace (0 / 2 + 1) with 1 by field. replace (0 / 2 - 1) with (- (1)) by field.
    rewrite pow1 in F. lra.
  - eapply Rle_trans; [apply IHk|]. apply sum_le. intros i _.
    pose proof (heat (S k) 1 (regret n gs (S k) i / 2) (positive_round k)) as H.
    rewrite pow1, <- S_INR in H. lra.
Qed.

Theorem Theorem_4_6_holds : Theorem_4_6.
Proof.
  intros n T gs eps N Range Eps. split; [split|auto using player_simplex, positive_round].
  - destruct T; [|apply Lemma_4_4_holds; auto using positive_round, potential_nonneg].
    simpl. rewrite sqrt_0, Rmult_0_r.
    destruct (Quantile_is_right_holds n eps (fun _ => 0) N Eps) as [_ H].
    rewrite sum_const in H. destruct Rle_dec; nra.
  - destruct (odds eps Eps) as [A Odds]. apply lambda_closed_form in A. rewrite Odds in A.
    pose proof (sqrt_pos T). nra.
Qed.
