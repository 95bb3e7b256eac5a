(** Expectations over one round, Ville's inequality, and fair coins. *)
From Experts Require Export Cumulants.

Section Expectation.
Variable mu : law.

Lemma expectation_ext f f' : (forall g, f g = f' g) -> expectation mu f = expectation mu f'.
Proof. intros Same. apply sum_ext. intros. now rewrite Same. Qed.

Lemma expectation_plus f f' :
  expectation mu (fun g => f g + f' g) = expectation mu f + expectation mu f'.
Proof. unfold expectation. rewrite <- sum_plus. apply sum_ext. intros. ring. Qed.

Lemma expectation_scale c f : expectation mu (fun g => c * f g) = c * expectation mu f.
Proof. unfold expectation. rewrite <- sum_scale. apply sum_ext. intros. ring. Qed.

Lemma expectation_sum m (f : nat -> vector -> R) :
  expectation mu (fun g => Σ_(i < m) f i g) = Σ_(i < m) expectation mu (f i).
Proof. unfold expectation. rewrite sum_swap. apply sum_ext. intros. now rewrite sum_scale. Qed.
End Expectation.

Definition in_cube n (g : vector) := all i < n, -1 <= g i <= 1.

Lemma not_exceeding n x level : (all i < n, x i <= level) -> exceeds n x level = false.
Proof.
  intros Below. apply Bool.not_true_is_false. unfold exceeds. rewrite existsb_exists.
  intros (i & Hi & Above). apply in_seq in Hi. specialize (Below i ltac:(lia)).
  unfold below in Above. now destruct Rle_dec.
Qed.

Section Law.
Context {n : nat} {mu : law}.
Hypothesis Law : uncorrelated n mu.

Lemma expectation_const c : expectation mu (fun _ => c) = c.
Proof. unfold expectation. rewrite sum_scale_r, (proj2 (proj1 Law)). ring. Qed.

Lemma expectation_le f f' : (forall g, in_cube n g -> f g <= f' g) ->
  expectation mu f <= expectation mu f'.
Proof.
  intros Le. destruct Law as ([Chance _] & Range & _). apply sum_le. intros o Ho.
  apply Rmult_le_compat_l; [auto|]. exact (Le _ (Range o Ho)).
Qed.

(** Hoeffding's lemma, for a quantity that stays within [radius] of [centre]. *)
Lemma expectation_exp f centre radius : 0 <= radius ->
  (forall g, in_cube n g -> centre - radius <= f g <= centre + radius) ->
  expectation mu (fun g => exp (f g)) <= exp (expectation mu f + radius ^ 2 / 2).
Proof.
  intros Radius Range. destruct Law as (Chance & Cube & _).
  pose (z g := (f g - centre) / radius).
  assert (Scaled : all o < outcomes mu,
    -1 <= z (payoff mu o) <= 1 /\ f (payoff mu o) = centre + radius * z (payoff mu o)).
  { intros o Ho. specialize (Range _ (Cube o Ho)). unfold z. destruct Radius as [| <-].
    - split; [split; [apply (Rle_div_r (-1))|apply Rle_div_l]|field]; lra.
    - replace (f _ - centre) with 0 by lra. lra. }
  pose proof (hoeffding _ _ _ Chance (fun o Ho => proj1 (Scaled o Ho)) radius) as Hoeffding.
  replace (expectation mu f) with (centre + radius * expectation mu z).
  - rewrite Rplus_assoc, exp_plus.
    eapply Rle_trans; [right|apply Rmult_le_compat_l; [left; apply exp_pos|exact Hoeffding]].
    unfold tilted. rewrite <- sum_scale. apply sum_ext. intros o Ho.
    rewrite (proj2 (Scaled o Ho)), exp_plus. ring.
  - rewrite <- (expectation_const centre), <- expectation_scale, <- expectation_plus.
    apply sum_ext. intros o Ho. now rewrite (proj2 (Scaled o Ho)).
Qed.

Lemma risk_le_1 L T : forall s x, risk n mu L T s x <= 1.
Proof.
  induction T; intros; simpl; destruct exceeds; try lra.
  rewrite <- (expectation_const 1) at 1. now apply expectation_le.
Qed.

(** One step of Ville's inequality. A bound of 1 or more needs no proof. A lower one must rule out
    a crossing now, and cover the risk of the next round. *)
Lemma risk_le L T s x bound : 0 <= bound ->
  (bound < 1 -> (all i < n, x i <= L * sqrt s) /\ forall rest, T = S rest ->
     expectation mu (fun g => risk n mu L rest (s + 1) (derivative_round n (s + 1) x g)) <= bound) ->
  risk n mu L T s x <= bound.
Proof.
  intros Nonneg Step. destruct (Rlt_le_dec bound 1) as [Small|].
  - destruct (Step Small) as [Safe Next]. destruct T; cbn [risk]; rewrite not_exceeding; auto.
  - eapply Rle_trans; [apply risk_le_1|auto].
Qed.
End Law.

(** * Fair coins

    By induction on n. Outcomes 2o and 2o + 1 differ in the first coin, and o gives the others. *)

Definition coin (o i : nat) := if Nat.testbit o i then 1 else -1.

Lemma first_coin o : coin (2 * o) 0 = -1 /\ coin (2 * o + 1) 0 = 1.
Proof. unfold coin. now rewrite Nat.testbit_even_0, Nat.testbit_odd_0. Qed.

Lemma other_coins o i : coin (2 * o) (S i) = coin o i /\ coin (2 * o + 1) (S i) = coin o i.
Proof. unfold coin. now rewrite Nat.testbit_even_succ', Nat.testbit_odd_succ'. Qed.

Lemma sum_pairs m f : sum (2 * m) f = Σ_(o < m) (f (2 * o)%nat + f (2 * o + 1)%nat).
Proof.
  induction m; auto. replace (2 * S m)%nat with (S (S (2 * m))) by lia. cbn [sum].
  rewrite IHm, Nat.add_1_r. ring.
Qed.

Lemma sum_first m f : sum (S m) f = f 0%nat + Σ_(i < m) f (S i).
Proof. induction m; simpl in *; lra. Qed.

Lemma coins_cancel n : all i < n, Σ_(o < 2 ^ n) coin o i = 0.
Proof.
  induction n; intros i Hi; [lia|]. rewrite Nat.pow_succ_r', sum_pairs. destruct i as [|i].
  - apply sum_zero. intros o _. destruct (first_coin o). lra.
  - rewrite (sum_ext _ _ (fun o => 2 * coin o i)), sum_scale, IHn; [ring|lia|].
    intros o _. destruct (other_coins o i). lra.
Qed.

Lemma coins_orthogonal n : forall v, Σ_(o < 2 ^ n) dot n v (coin o) ^ 2 = (2 ^ n)%nat * dot n v v.
Proof.
  induction n; intros v; [unfold dot; simpl; ring|]. rewrite Nat.pow_succ_r', sum_pairs.
  rewrite (sum_ext _ _ (fun o => 2 * v 0%nat ^ 2 + 2 * dot n (fun i => v (S i)) (coin o) ^ 2)).
  - rewrite sum_plus, sum_const, sum_scale, IHn, mult_INR. unfold dot. rewrite sum_first.
    simpl INR. ring.
  - intros o _. unfold dot. rewrite !sum_first. destruct (first_coin o) as [-> ->].
    rewrite (sum_ext n (fun i => _ * coin (2 * o) _) (fun i => v (S i) * coin o i))
      by (intros; f_equal; apply other_coins).
    rewrite (sum_ext n (fun i => _ * coin (2 * o + 1) _) (fun i => v (S i) * coin o i))
      by (intros; f_equal; apply other_coins).
    ring.
Qed.

Theorem Fair_coins_qualify_holds : Fair_coins_qualify.
Proof.
  intros n. assert (Some_outcome : 0 < (2 ^ n)%nat).
  { apply lt_0_INR. pose proof (Nat.pow_nonzero 2 n). lia. }
  assert (Mean : forall f, expectation (fair_coins n) f = 1 / (2 ^ n)%nat * (Σ_(o < 2 ^ n) f (coin o))).
  { intros. now rewrite <- sum_scale. }
  split; [split; [|split]|].
  - now apply uniform_simplex.
  - intros. simpl. destruct Nat.testbit; lra.
  - intros. rewrite Mean, coins_orthogonal. right. field. lra.
  - intros i Hi. rewrite Mean, coins_cancel by auto. ring.
Qed.
