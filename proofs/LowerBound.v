(** No player has quantile regret below (sqrt(2 ln(1/eps)) - 3) sqrt T. *)
From Experts Require Export Cumulants Quantiles.

Lemma sum_in_pairs m f : sum (2 * m) f = Σ_(k < m) (f (2 * k)%nat + f (S (2 * k))).
Proof.
  induction m; auto. replace (2 * S m)%nat with (S (S (2 * m))) by lia. cbn [sum]. rewrite IHm. ring.
Qed.

(** Each round splits the experts by one more bit of their labels, and favours the half that the
    player likes less. So the player earns at most 0, and the totals are binomial. *)
Lemma halving n p T : forall label : nat -> nat, exists past (G : vector), legal_game n T past /\
  (forall i, G (label i) <= regret_after n p past i) /\
  forall u, Σ_(k < 2 ^ T) exp (u * G k) = (exp u + exp (- u)) ^ T.
Proof.
  induction T; intros label.
  - exists [], (fun _ => 0). split; [now split|]. split; intros; simpl; [lra|].
    rewrite Rmult_0_r, exp_0. ring.
  - destruct (IHT (fun i => Nat.div2 (label i))) as (past & G & [Length Range] & Below & Moments).
    pose (coin k := if Nat.even k then 1 else -1).
    assert (Sign : exists s, (s = 1 \/ s = -1) /\ dot n (p past) (fun i => s * coin (label i)) <= 0).
    { pose (m := dot n (p past) (fun i => coin (label i))).
      assert (Scale : forall s, dot n (p past) (fun i => s * coin (label i)) = s * m).
      { intros. unfold m, dot. rewrite <- sum_scale. apply sum_ext. intros. ring. }
      destruct (Rle_dec m 0); [exists 1|exists (-1)]; rewrite Scale; lra. }
    destruct Sign as (s & Sign & Loses).
    exists ((fun i => s * coin (label i)) :: past), (fun k => G (Nat.div2 k) + s * coin k).
    split; [split|split].
    + simpl. auto.
    + intros g [<-|]; auto. intros. unfold coin. destruct Nat.even; lra.
    + intros i. specialize (Below i). simpl. lra.
    + intros u. rewrite Nat.pow_succ_r', sum_in_pairs. cbn [pow]. rewrite <- Moments, <- sum_scale.
      apply sum_ext. intros k _. unfold coin.
      rewrite Nat.div2_double, Nat.div2_succ_double, Nat.even_succ, Nat.odd_mul, Nat.even_mul.
      simpl. rewrite Rmult_plus_distr_r, <- !exp_plus.
      destruct Sign; subst s; [|rewrite Rplus_comm]; do 2 f_equal; ring.
Qed.

(** The other side of [cosh_bound]. *)
Lemma cosh_above u : 2 * exp (u ^ 2 / 2 - u ^ 4 / 8) <= exp u + exp (- u).
Proof.
  assert (Cosh : 2 + u ^ 2 <= exp u + exp (- u)).
  { enough (K : exp 0 + exp (- 0) - 0 ^ 2 <= exp u + exp (- u) - u ^ 2) by (rewrite Ropp_0, exp_0 in K; lra).
    apply (least_at_0 (fun x => exp x + exp (- x) - x ^ 2) (fun x => exp x - exp (- x) - 2 * x)
                      (fun x => exp x + exp (- x) - 2)); try (derive; auto; ring).
    - rewrite Ropp_0. ring.
    - intros x. generalize (exp_ineq1_le x) (exp_ineq1_le (- x)). lra. }
  set (y := u ^ 2 / 2). assert (0 <= y) by (unfold y; nra).
  assert (Log : ln (1 + 0) - 0 + 0 ^ 2 / 2 <= ln (1 + y) - y + y ^ 2 / 2).
  { apply (rises (fun x => ln (1 + x) - x + x ^ 2 / 2) (fun x => x ^ 2 / (1 + x))); auto.
    - derive; [lra|field; lra].
    - intros. apply div_nonneg; nra. }
  rewrite Rplus_0_r, ln_1 in Log.
  enough (exp (y - u ^ 4 / 8) <= 1 + y) by (unfold y in *; lra).
  rewrite <- (exp_ln (1 + y)) by lra. apply exp_le. unfold y in *. lra.
Qed.

Lemma exp_9_8 : 3.08 <= exp (9 / 8).
Proof.
  assert (Taylor := exp_ge_taylor (9 / 8) 7 ltac:(lra)). eapply Rle_trans, Taylor.
  cbn [sum_f_R0]. rewrite !fact_simpl, !mult_INR. simpl. lra.
Qed.

(** A tail from three exponential moments. The second exponential covers the first below
    z - 3/2, and the third covers it above z + 3/2. *)
Lemma three_moments n (Y : vector) z : 0 <= z ->
  (forall u, Σ_(k < n) exp (u * Y k) <= n * exp (u ^ 2 / 2)) ->
  n * exp (z ^ 2 / 2 - 1 / 40) <= Σ_(k < n) exp (z * Y k) ->
  exp (- ((z + 3 / 2) ^ 2 / 2)) * n <= Σ_(k < n) (when z - 3 / 2 <= Y k then 1 else 0).
Proof.
  intros Z Above Below. pose (c := - z * (z + 3 / 2)).
  pose (low := c + 3 / 2 * (z - 3 / 2)). pose (high := c - 3 / 2 * (z + 3 / 2)).
  apply Rle_trans with (Σ_(k < n) (exp c * exp (z * Y k) - exp low * exp ((z - 3 / 2) * Y k)
                                                        - exp high * exp ((z + 3 / 2) * Y k))).
  - rewrite !sum_minus, !sum_scale. set (eps := exp (- _)).
    pose proof (Rmult_le_compat_l _ _ _ (Rlt_le _ _ (exp_pos c)) Below) as Main.
    pose proof (Rmult_le_compat_l _ _ _ (Rlt_le _ _ (exp_pos low)) (Above (z - 3 / 2))) as Low.
    pose proof (Rmult_le_compat_l _ _ _ (Rlt_le _ _ (exp_pos high)) (Above (z + 3 / 2))) as High.
    assert (Join : forall a b, exp a * (n * exp b) = exp (a + b) * n) by (intros; rewrite exp_plus; ring).
    rewrite Join in Main, Low, High.
    replace (exp (low + _)) with eps in Low by (unfold eps, low, c; f_equal; field).
    replace (exp (high + _)) with eps in High by (unfold eps, high, c; f_equal; field).
    replace (exp (c + _)) with (exp (9 / 8) * exp (- (1 / 40)) * eps) in Main
      by (unfold eps, c; rewrite <- !exp_plus; f_equal; field).
    assert (3 <= exp (9 / 8) * exp (- (1 / 40))) by (generalize exp_9_8 (exp_ineq1_le (- (1 / 40))); nra).
    assert (0 <= eps * n) by (apply Rmult_le_pos; [left; apply exp_pos|apply pos_INR]). nra.
  - apply sum_le. intros k _. rewrite <- !exp_plus. set (y := Y k).
    pose proof (exp_pos (low + (z - 3 / 2) * y)). pose proof (exp_pos (high + (z + 3 / 2) * y)).
    destruct Rle_dec; [destruct (Rle_dec y (z + 3 / 2))|].
    + pose proof (exp_le (c + z * y) 0 ltac:(unfold c; nra)) as One. rewrite exp_0 in One. lra.
    + pose proof (exp_le (c + z * y) (high + (z + 3 / 2) * y) ltac:(unfold high; lra)). lra.
    + pose proof (exp_le (c + z * y) (low + (z - 3 / 2) * y) ltac:(unfold low; lra)). lra.
Qed.

Lemma two_power T : INR (2 ^ T) = 2 ^ T /\ 0 < INR (2 ^ T).
Proof. rewrite pow_INR. replace (INR 2) with 2 by (simpl; ring). split; auto. apply pow_lt. lra. Qed.

Lemma log_of_small eps : 0 < eps <= 1 / 4 -> 4 / 3 <= ln (1 / eps).
Proof.
  intros Eps. pose proof (ln_mono _ _ Eps) as Log. rewrite ln_recip in * by lra.
  replace 4 with (2 * 2) in Log by ring. rewrite ln_mult in Log by lra. pose proof ln_2_above. lra.
Qed.

(** Apply [three_moments] to the totals of [halving], over sqrt T, at z = s - 3/2. *)
Theorem Quantile_lower_bound_holds : Quantile_lower_bound.
Proof.
  intros eps T p Eps Long. pose proof (log_of_small eps Eps) as Log.
  destruct (halving (2 ^ T) p T (fun i => i)) as (past & G & Game & Below & Moments).
  exists past. split; auto. destruct (two_power T) as [Two Some].
  destruct (as_square (2 * ln (1 / eps))) as (s & ? & -> & Square); [lra|].
  destruct (as_square T) as (r & ? & -> & Time); [nra|].
  assert (Z : 0 <= s - 3 / 2) by nra.
  assert (Scaled : forall u, Σ_(k < 2 ^ T) exp (u * (G k / r)) = (exp (u / r) + exp (- (u / r))) ^ T).
  { intros. rewrite <- Moments. apply sum_ext. intros. f_equal. field. lra. }
  assert (Power : forall a, (2 * exp a) ^ T = INR (2 ^ T) * exp (T * a))
    by (intros; now rewrite Rpow_mult_distr, <- exp_multiple, Two).
  apply quantile_above; auto; [lra|].
  replace eps with (exp (- ((s - 3 / 2 + 3 / 2) ^ 2 / 2)))
    by (rewrite <- (exp_ln eps) by lra; f_equal; rewrite ln_recip in Square; lra).
  eapply Rle_trans; [apply (three_moments _ (fun k => G k / r)); auto|].
  - intros u. rewrite Scaled. replace (u ^ 2 / 2) with (T * ((u / r) ^ 2 / 2)) by (rewrite Time; field; lra).
    rewrite <- Power. apply pow_incr. split; [|apply cosh_bound].
    generalize (exp_pos (u / r)) (exp_pos (- (u / r))). lra.
  - rewrite Scaled. set (z := s - 3 / 2) in *. eapply Rle_trans; [|apply pow_incr; split; [|apply cosh_above]].
    + rewrite Power. apply Rmult_le_compat_l, exp_le; [lra|].
      replace (T * _) with (z ^ 2 / 2 - z ^ 4 / 8 / T) by (rewrite Time; field; lra).
      enough (z ^ 4 / 8 / T <= 1 / 40) by lra. apply Rle_div_l; [nra|].
      assert (z ^ 4 <= s ^ 4) by (apply pow_incr; unfold z in *; lra).
      replace (ln (1 / eps)) with (s ^ 2 / 2) in Long by lra. lra.
    + apply Rmult_le_pos; [lra|left; apply exp_pos].
  - apply sum_le. intros i _. specialize (Below i). destruct Rle_dec as [High|], Rle_dec; try lra.
    apply Rle_div_r in High; lra.
Qed.
