(** Our scale-free rule. The proof follows docs/scale-free.md. *)
From Experts Require Export Quantiles.

Section Game.
Variables (n : nat) (prior : vector).
Hypothesis Prior : simplex n prior.

Definition invariant s :=
  0 <= B s /\ 0 <= V s /\ (V s = 0 -> all i < n, position s i = 0) /\
  0 <= Σ_(i < n) prior i * phi (V s) (position s i) /\
  all i < n, total s i <= 2 * position s i + 2 * debt s.

Definition raw s r i := if present r i
  then prior i * (phi (V s + B s ^ 2) (position s i - B s) - phi (V s + B s ^ 2) (position s i + B s))
  else 0.

Lemma raw_nonneg s r : invariant s -> all i < n, 0 <= raw s r i.
Proof.
  intros (HB & HV & _) i Hi. unfold raw. destruct present; [|lra].
  apply Rmult_le_pos; [now apply Prior|]. destruct HB as [| <-].
  - pose proof (phi_falls (V s + B s ^ 2) (position s i - B s) (position s i + B s)). nra.
  - rewrite Rminus_0_r, Rplus_0_r. lra.
Qed.

Lemma weights_valid s r : invariant s -> on_those_present n r (fallback r) ->
  on_those_present n r (weights n prior s r).
Proof.
  intros Inv [S Z]. split; [apply normalise_simplex; auto; now apply raw_nonneg|].
  intros i Hi A. unfold weights, normalise. destruct Req_EM_T; auto. rewrite A. lra.
Qed.

Lemma max_above l a : In a (0 :: l) -> a <= fold_right Rmax 0 l.
Proof.
  induction l as [|b l IH]; simpl in *; [intros [|[]]; lra|].
  pose proof (Rmax_l b (fold_right Rmax 0 l)). pose proof (Rmax_r b (fold_right Rmax 0 l)).
  intros [|[|]]; [|lra|]; (eapply Rle_trans; [apply IH|]; auto).
Qed.

Lemma within_range r : all i < n, all j < n, present r i = true -> present r j = true ->
  (gain r i - gain r j) / 2 <= half_range n r.
Proof.
  intros. apply max_above. right. apply in_map_iff. exists (gain r i, gain r j). split; auto.
  apply in_prod; apply in_map, filter_In; split; auto; apply in_seq; lia.
Qed.

Lemma shrunk x h b : 0 <= b -> - (2 * h) <= x <= 2 * h ->
  - b <= x / 2 * Rmin 1 (b / h) <= b /\ x - x * Rmin 1 (b / h) <= 2 * Rmax (h - b) 0.
Proof.
  intros. pose proof (Rmax_l (h - b) 0). pose proof (Rmax_r (h - b) 0).
  destruct (Req_dec h 0); [replace x with 0 by lra; lra|].
  assert (b / h * h = b) by now field. assert (0 <= b / h) by (apply div_nonneg; lra).
  unfold Rmin. destruct Rle_dec; repeat split; nra.
Qed.

Lemma next_keeps s r : invariant s -> on_those_present n r (fallback r) -> invariant (next n prior s r).
Proof.
  intros Inv F. destruct (weights_valid s r Inv F) as [P Absent]. pose proof (raw_nonneg s r Inv) as Raw.
  destruct Inv as (HB & HV & Zero & Pot & Debt).
  set (p := weights n prior s r) in *. set (h := half_range n r).
  pose (excess i := if present r i then gain r i - dot n p (gain r) else 0).
  assert (0 <= h) by (apply max_above; now left).
  assert (X : all i < n, - (2 * h) <= excess i <= 2 * h).
  { intros i Hi. unfold excess. destruct (present r i) eqn:A; [|lra]. apply excess_bound; auto.
    intros j Hj. destruct (present r j) eqn:A'; auto. right.
    generalize (within_range r i Hi j Hj A A') (within_range r j Hj i Hi A' A). fold h. lra. }
  pose (y i := excess i / 2 * Rmin 1 (B s / h)).
  pose proof (fun i Hi => shrunk _ _ _ HB (X i Hi)) as Y.
  unfold next. fold p h. destruct (_ && _)%bool; repeat split; cbn [B V position total debt]; auto.
  - intros i Hi. fold (excess i). generalize (X i Hi) (Debt i Hi). lra.
  - eapply Rle_trans; [apply HB|apply Rmax_l].
  - nra.
  - intros Z i Hi. fold (excess i). rewrite Zero by (auto; nra).
    assert (B s = 0) by nra. specialize (Y i Hi). lra.
  - change (0 <= Σ_(i < n) prior i * phi (V s + B s ^ 2) (position s i + y i)).
    destruct (Req_dec (B s) 0) as [Z|].
    { eapply Rle_trans; [apply Pot|]. right. apply sum_ext. intros i Hi. specialize (Y i Hi).
      fold (y i) in Y. f_equal. f_equal; nra. }
    eapply Rle_trans; [|apply (potential_step n prior (position s) y _ (B s)); try nra].
    + destruct HV as [HV|Z].
      * eapply Rle_trans; [apply Pot|]. apply sum_le. intros i Hi.
        apply Rmult_le_compat_l; [now apply Prior|]. pose proof (heat _ _ (position s i) HV HB). lra.
      * apply sum_nonneg. intros i Hi. apply Rmult_le_pos; [now apply Prior|].
        rewrite Zero, <- Z, !Rplus_0_l, Rminus_0_l by auto. pose proof (first_step (B s)). lra.
    + intros i Hi. split; [now apply Prior|now apply Y].
    + rewrite <- (Rmult_0_r (sum n (raw s r) / 2 * Rmin 1 (B s / h))),
        <- (excess_cancels n p (gain r)), <- sum_scale by apply P.
      apply sum_ext. intros i Hi. pose proof (normalise_proportional n _ (fallback r) Raw i Hi) as K.
      change (normalise _ _ _) with p in K. unfold raw at 1 in K. unfold y, excess.
      destruct (present r i) eqn:A; [rewrite K|rewrite Absent by auto]; field.
  - intros i Hi. fold (excess i). generalize (Y i Hi) (Debt i Hi). lra.
Qed.

Lemma play_keeps rounds : (forall r, In r rounds -> on_those_present n r (fallback r)) ->
  invariant (play n prior rounds).
Proof.
  induction rounds as [|r l IH] using rev_ind; intros H.
  - repeat split; simpl; intros; try lra. rewrite sum_scale_r, phi_flat, sqrt_0; lra.
  - unfold play. rewrite fold_left_app. apply next_keeps; [apply IH; intros|]; apply H, in_or_app; simpl; auto.
Qed.
End Game.

Theorem Scale_free_guarantee_holds : Scale_free_guarantee.
Proof.
  intros n prior rounds Prior H s. pose proof (play_keeps n prior Prior rounds H) as Inv. fold s in Inv.
  split; [|intros; now apply weights_valid]. destruct Inv as (_ & HV & Zero & Pot & Debt), Prior as [P S].
  intros eps q [Eps Mass]. set (u := q / 2 - debt s).
  assert (M : eps <= Σ_(i < n) (when u <= position s i then prior i else 0)).
  { eapply Rle_trans; [apply Mass|]. apply sum_le. intros i Hi. generalize (P i Hi) (Debt i Hi).
    unfold u. do 2 destruct Rle_dec; lra. }
  enough (u <= lambda ((1 - eps) / eps) * sqrt (V s)) by (unfold u in *; lra).
  destruct HV as [HV|Z].
  - assert (eps <= 1).
    { rewrite <- S. eapply Rle_trans; [apply M|]. apply sum_le. intros. destruct Rle_dec; auto; lra. }
    apply (potential_to_regret n prior (position s) _ _ eps); auto; [now apply odds|].
    rewrite S. replace (1 - eps * _) with 0 by (field; lra). lra.
  - rewrite <- Z, sqrt_0. destruct (Rle_dec u 0); [lra|]. rewrite sum_zero in M; [lra|].
    intros. rewrite Zero by auto. destruct Rle_dec; lra.
Qed.
