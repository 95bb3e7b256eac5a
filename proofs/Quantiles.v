(** The quantile of equation (1), and Lemma 4.4. *)
From Experts Require Export Potential.

Definition tally (f : R -> R) := fold_right (fun a rest => f a + rest) 0.

Fixpoint descending (l : list R) := match l with
  | [] => True
  | a :: rest => (forall b, In b rest -> b <= a) /\ descending rest end.

Lemma tally_sort f l : tally f (sort l) = tally f l.
Proof.
  induction l as [|a l IH]; simpl; auto. rewrite <- IH. clear.
  induction (sort l) as [|b m IH]; simpl; auto. destruct Rle_dec; simpl; lra.
Qed.

Lemma tally_vector f (x : vector) n : tally f (map x (seq 0 n)) = Σ_(i < n) f (x i).
Proof.
  induction n; auto. rewrite seq_S, map_app. simpl. rewrite <- IHn. clear.
  induction (map x (seq 0 n)); simpl; lra.
Qed.

Lemma in_insert a l c : In c (insert a l) -> a = c \/ In c l.
Proof. induction l; simpl; auto. destruct Rle_dec; simpl; tauto. Qed.

Lemma sort_descending l : descending (sort l).
Proof.
  induction l as [|a l IH]; simpl; auto. induction (sort l) as [|b m IHm]; simpl in *; [tauto|].
  destruct IH as [H D], Rle_dec; simpl; repeat split; auto.
  - intros c [<-|C]; [|apply H in C]; lra.
  - intros c C. apply in_insert in C as [<-|]; [lra|auto].
Qed.

Lemma sort_length l : length (sort l) = length l.
Proof.
  induction l as [|a l IH]; simpl; auto. rewrite <- IH. clear.
  induction (sort l); simpl; auto. destruct Rle_dec; simpl; auto.
Qed.

Lemma rank l : descending l -> forall k, (k < length l)%nat ->
  tally (fun a => when a <= nth k l 0 then 0 else 1) l <= k /\
  k + 1 <= tally (fun a => when nth k l 0 <= a then 1 else 0) l.
Proof.
  induction l as [|a l IH]; intros D k K; [simpl in K; lia|]. destruct D as [H D], k as [|k].
  - clear IH D K. simpl. destruct Rle_dec; [|lra]. induction l as [|b l IH]; simpl; [lra|].
    pose proof (H b (or_introl eq_refl)). specialize (IH (fun c C => H c (or_intror C))).
    do 2 destruct Rle_dec; lra.
  - assert (L : (k < length l)%nat) by (simpl in K; lia). specialize (IH D k L).
    specialize (H _ (nth_In l 0 L)). rewrite S_INR. simpl. do 2 destruct Rle_dec; lra.
Qed.

Theorem Quantile_is_right_holds : Quantile_is_right.
Proof.
  intros n eps x N Eps. unfold quantile.
  pose proof (Raux.Zceil_ub (eps * n)) as U. pose proof (Raux.Zceil_lb (eps * n)) as L.
  set (c := Raux.Zceil _) in *. assert (0 < c)%Z by (apply lt_IZR; nra).
  set (k := Z.to_nat _). assert (K : INR k = IZR c - 1).
  { unfold k. now rewrite INR_IZR_INZ, Z2Nat.id, minus_IZR by lia. }
  destruct (rank _ (sort_descending (map x (seq 0 n))) k) as [A Bb].
  - rewrite sort_length, map_length, seq_length. apply INR_lt. nra.
  - rewrite tally_sort, tally_vector in A, Bb. lra.
Qed.

Lemma odds eps : 0 < eps <= 1 -> 0 <= (1 - eps) / eps /\ (1 - eps) / eps + 1 = 1 / eps.
Proof. split; [apply div_nonneg|field]; lra. Qed.

Theorem Lemma_4_4_holds : Lemma_4_4.
Proof.
  intros n t x eps N T P Eps. destruct (odds eps Eps) as [A Odds]. split.
  - enough (quantile n eps x / 2 <= lambda ((1 - eps) / eps) * sqrt t) by lra.
    apply (potential_to_regret n (fun _ => 1) (fun i => x i / 2) t _ (eps * n)); auto; intros; try nra.
    + eapply Rle_trans; [now apply (Quantile_is_right_holds n eps x)|].
      apply sum_le. intros. do 2 destruct Rle_dec; lra.
    + rewrite sum_const, sum_scale. replace (n * 1 - _) with 0 by (field; lra). unfold Phi in P. lra.
  - apply lambda_A_5 in A. rewrite Odds in A. pose proof (sqrt_pos t). nra.
Qed.

Lemma quantile_above (n : nat) eps x q : 0 < n -> 0 < eps <= 1 ->
  eps * n <= Σ_(i < n) (when q <= x i then 1 else 0) -> q <= quantile n eps x.
Proof.
  intros N Eps Many. destruct (Quantile_is_right_holds n eps x N Eps) as [Few _].
  apply Rnot_lt_le. intros ?. eapply Rle_not_lt, Few. eapply Rle_trans; [exact Many|].
  apply sum_le. intros. do 2 destruct Rle_dec; lra.
Qed.
