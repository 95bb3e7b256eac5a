(** Quadratic forms of a correlation matrix. *)
From Experts Require Export Sums.

Definition form n (Sigma : nat -> vector) (v : vector) := Σ_(j < n) Σ_(k < n) v j * Sigma j k * v k.

Lemma form_nonneg n Sigma v : correlation n Sigma -> 0 <= form n Sigma v.
Proof.
  intros (m & w & H). unfold form.
  rewrite (sum_ext _ _ (fun j => Σ_(l < m) Σ_(k < n) (v j * w j l) * (v k * w k l))).
  - rewrite sum_swap. apply sum_nonneg. intros. rewrite sum_product. apply Rle_0_sqr.
  - intros j Hj. rewrite sum_swap. apply sum_ext. intros k Hk. destruct (H j Hj) as [_ ->]; auto.
    unfold dot. rewrite <- sum_scale, <- sum_scale_r. apply sum_ext. intros. ring.
Qed.

Lemma identity_correlation n : correlation n e.
Proof.
  exists n, e. intros i Hi. unfold dot. split; intros; rewrite sum_e by auto; [apply e_same|].
  unfold e. now rewrite Nat.eqb_sym.
Qed.

(** Each expert gains or loses one and the same amount. *)
Lemma signs_correlation n (sign : vector) : (all i < n, sign i * sign i = 1) ->
  correlation n (fun i j => sign i * sign j).
Proof.
  intros Unit. exists 1%nat, (fun i _ => sign i). intros i Hi. unfold dot. simpl.
  split; intros; rewrite ?Unit by auto; ring.
Qed.

Lemma alternating_sign i : (-1) ^ i * (-1) ^ i = 1.
Proof. rewrite <- Rpow_mult_distr. replace (-1 * -1) with 1 by ring. apply pow1. Qed.

Lemma diagonal n Sigma : correlation n Sigma -> all i < n, Sigma i i = 1.
Proof. intros (m & w & H) i Hi. destruct (H i Hi) as [? ->]; auto. Qed.

Lemma entries n Sigma : correlation n Sigma -> all i < n, all j < n, -1 <= Sigma i j <= 1.
Proof.
  intros (m & w & H) i Hi j Hj. destruct (H j Hj) as [Uj _], (H i Hi) as [Ui ->]; auto.
  assert (K : forall s, s ^ 2 = 1 -> 2 * s * dot m (w i) (w j) <= dot m (w i) (w i) + dot m (w j) (w j)).
  { intros s S. unfold dot. rewrite <- sum_scale, <- sum_plus. apply sum_le. intros l _.
    pose proof (pow2_ge_0 (w i l - s * w j l)). nra. }
  generalize (K 1) (K (-1)). lra.
Qed.

Lemma form_le_4 n Sigma p : correlation n Sigma -> simplex n p ->
  all i < n, form n Sigma (fun j => e i j - p j) <= 4.
Proof.
  intros C [P S] i Hi. assert (L : Σ_(j < n) (e i j * 1 + p j) = 2).
  { now rewrite sum_plus, (sum_e n (fun _ => 1)), S. }
  replace 4 with (2 * 2) by ring. rewrite <- L, <- sum_product.
  assert (A : all j < n, Rabs (e i j - p j) <= e i j * 1 + p j).
  { intros j Hj. specialize (P j Hj). apply Rabs_le. by_e i j; lra. }
  apply sum_le. intros j Hj. apply sum_le. intros k Hk.
  eapply Rle_trans; [apply Rle_abs|]. rewrite !Rabs_mult, <- (Rmult_1_r (e i j * 1 + p j)).
  repeat apply Rmult_le_compat; auto using Rabs_pos, Rmult_le_pos. now apply Rabs_le, (entries n).
Qed.

Lemma form_identity n p : all i < n, form n e (fun j => e i j - p j) = 1 - 2 * p i + dot n p p.
Proof.
  intros i Hi. unfold form. rewrite (sum_ext _ _ (fun j => e i j * (1 - 2 * p j) + p j * p j)).
  - now rewrite sum_plus, (sum_e n (fun j => 1 - 2 * p j)).
  - intros j Hj. rewrite (sum_ext _ _ (fun k => e j k * ((e i j - p j) * (e i k - p k)))) by (intros; ring).
    rewrite sum_e by auto. by_e i j; ring.
Qed.
