(** Learners at multiples of the master's rate: plain Hedge, and the rule that is free of n. *)
From Experts Require Export Nested.

Lemma multiples_admissible b J w : 0 < b -> (all k < J, 0 <= w k) -> 0 < sum J w <= 1 -> admissible (multiples b J w).
Proof.
  intros Bp W ?. split; [|split]; auto; cbn [multiples learners share master_rate rate cost].
  - intros. simpl INR. rewrite sqrt_0. split; [auto|lra].
  - intros t T. pose proof (falling b t Bp T). split; auto. intros k _. pose proof (pos_INR k).
    repeat split; try nra. destruct (round_root t T) as (? & ? & ?).
    replace (_ / 2) with ((k + 1) * b * (1 / (2 * sqrt t))) by (field; lra).
    rewrite <- Rmult_minus_distr_l. apply Rmult_le_compat_l; [nra|]. apply Rle_div_l; nra.
Qed.

Lemma plain_admissible b : 0 < b -> admissible (plain_hedge b).
Proof. intros. apply multiples_admissible; simpl; intros; lra. Qed.

Lemma plain_bound b L (T : nat) : 0 < b -> (1 <= T)%nat -> let s := plain_hedge b in
  L / rate s 0 T + cost s 0 T + ln (1 / share s 0%nat) / master_rate s T = (L / b + b) * sqrt T.
Proof. intros ? Tp. destruct (round_root T Tp). simpl. rewrite ln_recip, ln_1 by lra. field. lra. Qed.

Theorem Nested_one_learner_holds : Nested_one_learner.
Proof.
  intros n prior b P Bp. pose proof (plain_admissible b Bp). split; auto. apply guarantees_by; auto.
  intros g T eps q G Tp Q. rewrite <- plain_bound by auto.
  eapply Rle_trans; [eapply within_full_bound; eauto|]. apply full_bound_le; simpl; auto; lra.
Qed.

Lemma ln_2_small : ln 2 <= 3 / 4.
Proof.
  rewrite <- (ln_exp (3 / 4)). apply ln_mono. split; [lra|].
  replace (3 / 4) with (8%nat * (3 / 32)) by (simpl; lra). rewrite exp_multiple.
  apply Rle_trans with ((1 + 3 / 32) ^ 8); [lra|]. apply pow_incr. split; [lra|apply exp_ineq1_le].
Qed.

Lemma halves J : Σ_(k < J) (1 / 2) ^ S k = 1 - (1 / 2) ^ J.
Proof. induction J; cbn [sum]; [|rewrite IHJ]; simpl; lra. Qed.

Lemma bracket (J : nat) L : 0 <= L <= 15 * S J * (S J + 1) / 4 ->
  exists k : nat, (k <= J)%nat /\ 15 * (k + 1) * k / 4 <= L <= 15 * (k + 1) * (k + 2) / 4.
Proof.
  induction J; intros H; [exists 0%nat; simpl in *; split; [lia|lra]|].
  destruct (Rle_dec L (15 * S J * (S J + 1) / 4)).
  - destruct IHJ as (k & ? & ?); [lra|]. exists k. auto.
  - exists (S J). rewrite (S_INR (S J)) in H. split; [lia|lra].
Qed.

Lemma below_theorem_4_6 eps : 0 < eps <= 1 -> 5 * (1 + ln (1 / eps)) < (2 * lambda ((1 - eps) / eps)) ^ 2.
Proof.
  intros Eps. destruct (odds eps Eps) as [A Odds]. rewrite <- Odds. set (a := (1 - eps) / eps) in *.
  assert (Low : 2 * ln (a + 2) <= lambda a ^ 2).
  { pose proof (ln_nonneg (a + 2)). destruct (root (2 * ln (a + 2))) as (s & Sp & _ & Hs); [lra|].
    enough (s <= lambda a) by nra. apply below_lambda; auto. pose proof (g_above s Sp) as G. unfold E in G.
    replace (s ^ 2 / 2) with (ln (a + 2)) in G by lra. rewrite exp_ln in G; lra. }
  set (L := ln (a + 1)). enough (5 / 8 * (L + 1) < ln (a + 2)) by lra.
  apply exp_lt_inv. rewrite exp_ln by lra.
  assert (U : forall k : nat, exp (k * (1 / 16)) <= (16 / 15) ^ k).
  { intros. rewrite exp_multiple. apply pow_incr. pose proof (exp_pos (1 / 16)). split; [lra|].
    pose proof (exp_ineq1_le (- (1 / 16))) as I. rewrite exp_Ropp, <- (Rmult_1_l (/ _)) in I.
    apply Rle_div_r in I; lra. }
  pose proof (exp_chord (5 / 8) (L - 1 / 2) ltac:(lra)) as C.
  apply (Rmult_le_compat_r (exp (15%nat * (1 / 16)))) in C; [|left; apply exp_pos].
  rewrite Rmult_plus_distr_r, Rmult_assoc, <- !exp_plus in C.
  replace (5 / 8 * (L - 1 / 2) + _) with (5 / 8 * (L + 1)) in C by (simpl; lra).
  replace (L - 1 / 2 + _) with (L + 7%nat * (1 / 16)) in C by (simpl; lra).
  rewrite (exp_plus L) in C. unfold L at 2 in C. rewrite exp_ln in C by lra.
  pose proof (U 15%nat). pose proof (U 7%nat) as U7. apply (Rmult_le_compat_l (a + 1)) in U7; lra.
Qed.

Theorem Nested_free_of_n_holds : Nested_free_of_n.
Proof.
  split.
  - intros n prior J P Jp Least. destruct (as_square 3) as (b & Bp & Hb & B3); [lra|].
    unfold nested_hedge. rewrite Hb. assert (W : forall k, 0 < (1 / 2) ^ k) by (intros; apply pow_lt; lra).
    assert (A : admissible (multiples b J (fun k => (1 / 2) ^ S k))).
    { apply multiples_admissible; auto using Rlt_le. rewrite halves. pose proof (W J).
      pose proof (pow_lt_1_compat (1 / 2) J ltac:(lra) Jp). lra. }
    split; auto. apply by_one_learner with (most := 15 * J * (J + 1) / 4); auto; [pose proof (pos_INR J); nra|].
    intros T eps L Tp HL Le. destruct J; [lia|]. destruct (bracket J L HL) as (k & ? & Br). exists k.
    cbn [multiples learners share master_rate rate cost]. repeat split; auto; [lia|].
    destruct (round_root T Tp) as [Rp _]. pose proof (pos_INR k). pose proof (pos_INR T).
    rewrite (ln_recip (_ ^ _)), ln_pow, ln_recip, S_INR by (auto; lra).
    replace (5 * T * _) with (5 * (1 + ln (1 / eps)) * T) by ring. rewrite sqrt_mult by lra.
    replace (_ + _ + _) with ((L + (k + 1) ^ 2 * (b ^ 2 + ln 2)) / ((k + 1) * b) * sqrt T) by (field; lra).
    apply Rmult_le_compat_r; [lra|]. apply Rle_div_l; [nra|].
    destruct (root (5 * (1 + ln (1 / eps)))) as (u & ? & -> & Hu); [lra|]. rewrite <- B3.
    apply Rle_trans with (L + (k + 1) ^ 2 * (15 / 4)); [pose proof ln_2_small; pose proof (pow2_ge_0 (k + 1)); nra|].
    apply Rsqr_incr_0_var; [|apply Rmult_le_pos; nra]. rewrite !Rsqr_pow2, !Rpow_mult_distr, <- B3, <- Hu.
    assert (0 <= (L - 15 * (k + 1) * k / 4) * (15 * (k + 1) * (k + 2) / 4 - L)) by (apply Rmult_le_pos; lra).
    assert (0 <= (k + 1) ^ 2 * (ln (1 / eps) - L)) by (apply Rmult_le_pos; [apply pow2_ge_0|lra]).
    pose proof (pow2_ge_0 (k + 1)). lra.
  - intros T eps Tp Eps. pose proof (below_theorem_4_6 eps Eps). destruct (odds eps Eps) as [A Odds].
    destruct (lambda_solves _ A) as [? _]. pose proof (ln_nonneg (1 / eps) ltac:(lra)).
    rewrite <- (sqrt_pow2 (2 * lambda _)), <- sqrt_mult by lra. apply sqrt_lt_1_alt. nra.
Qed.
