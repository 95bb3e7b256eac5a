(** The ladder rule and the lower bound meet at the constant sqrt 2. *)
From Experts Require Export LadderRounds LowerBound.

Lemma root_of_product T L : 0 <= T -> 0 <= L -> sqrt (T * L) = sqrt (2 * L) / sqrt 2 * sqrt T.
Proof. intros. rewrite !sqrt_mult by lra. pose proof (sqrt_lt_R0 2). field. lra. Qed.

(** s = sqrt(2 ln(1/eps)) is as large as we like, once eps is small. *)
Lemma far_tail eps s : 0 <= s -> 0 < eps <= exp (- (s ^ 2 / 2)) ->
  eps <= 1 /\ 0 <= ln (1 / eps) /\ s <= sqrt (2 * ln (1 / eps)).
Proof.
  intros ? Eps. pose proof (ln_mono _ _ Eps) as Log. rewrite ln_exp in Log. rewrite ln_recip by lra.
  pose proof (exp_le (- (s ^ 2 / 2)) 0 ltac:(nra)) as One. rewrite exp_0 in One. repeat split; try nra.
  rewrite <- (sqrt_pow2 s) at 1 by auto. apply sqrt_le_1_alt. lra.
Qed.

(** Above sqrt 2, a share d of s absorbs the ladder's 3/2 + ln(s + 3). Below, it outweighs the 3. *)
Theorem Best_constant_is_root_2_holds : Best_constant_is_root_2.
Proof.
  intros c. pose proof (sqrt_lt_R0 2 ltac:(lra)) as Root. split; intros C.
  - pose (d := (c / sqrt 2 - 1) / 2). assert (D : 0 < d) by (enough (1 < c / sqrt 2) by (unfold d; lra); apply (Rlt_div_r 1); lra).
    pose (far := Rabs (1 / 2 + 3 * d - ln d) / d). assert (Far : 0 <= far) by (apply div_nonneg; auto using Rabs_pos).
    exists (exp (- (far ^ 2 / 2))). split; [apply exp_pos|]. intros n N.
    destruct (unbounded (ln n)) as [J ?].
    destruct (Ladder_in_rounds_holds n (uniform n) (S J) 2) as [Lawful Bound]; auto using uniform_simplex; [lia|lra|].
    eexists. split; [exact Lawful|]. intros T past eps Some Game Eps.
    destruct (far_tail eps far Far Eps) as (? & ? & Large). eapply Rle_trans.
    + apply (Bound T past Some Game); auto; [|lra]. intros. unfold uniform.
      rewrite <- (exp_ln (1 / n)), ln_recip by (auto; apply Rdiv_lt_0_compat; lra).
      apply exp_le. rewrite S_INR. pose proof (pos_INR J). nra.
    + rewrite root_of_product, <- Rmult_assoc by auto using pos_INR. apply Rmult_le_compat_r; [apply sqrt_pos|].
      unfold root_2_bound. cbv zeta. set (s := sqrt (2 * _)) in *.
      pose proof (exp_ineq1_le (ln (d * (s + 3)))) as Log. rewrite exp_ln, ln_mult in Log by nra.
      apply Rle_div_l in Large; auto. pose proof (Rle_abs (1 / 2 + 3 * d - ln d)).
      replace (c * (s / sqrt 2)) with (s + 2 * d * s) by (unfold d; field; lra). lra.
  - intros (small & Small & Players). pose (d := 1 - c / sqrt 2).
    assert (D : 0 < d) by (enough (c / sqrt 2 < 1) by (unfold d; lra); apply Rlt_div_l; lra).
    assert (Far : 0 <= 4 / d) by (apply div_nonneg; lra).
    assert (exists eps, 0 < eps <= exp (- ((4 / d) ^ 2 / 2)) /\ eps <= small /\ eps <= 1 / 4) as (eps & Eps & ? & ?).
    { exists (Rmin (exp (- ((4 / d) ^ 2 / 2))) (Rmin small (1 / 4))). pose proof (exp_pos (- ((4 / d) ^ 2 / 2))).
      unfold Rmin. repeat destruct Rle_dec; lra. }
    destruct (far_tail eps _ Far Eps) as (_ & ? & Large). apply Rle_div_l in Large; auto.
    destruct (unbounded (20 * ln (1 / eps) ^ 2)) as [T Long]. assert (Pos : 0 < T) by nra.
    destruct (Players (2 ^ T)%nat (proj2 (two_power T))) as (p & _ & Upper).
    destruct (Quantile_lower_bound_holds eps T p) as (past & Game & Lower); try lra.
    specialize (Upper T past eps (has_first T Pos) Game ltac:(lra)). rewrite root_of_product in Upper by lra.
    pose proof (sqrt_lt_R0 T Pos). set (s := sqrt (2 * _)) in *.
    replace (c * _) with ((s - s * d) * sqrt T) in Upper by (unfold d; field; lra). nra.
Qed.
