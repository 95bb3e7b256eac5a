(** Definition 4.3, Lemma A.5, and the closed form of Theorem 4.6. *)
From Experts Require Export Hypergeometric.

Lemma lambda_solves a : 0 <= a -> 0 < lambda a /\ g (lambda a) = - a.
Proof.
  intros. destruct (IVT (fun x => - g x - a) 0 (a + 2)) as (l & L & Hl).
  - intros x. apply continuity_pt_filterlim, (ex_derive_continuous (fun x => - g x - a)). now derive.
  - lra.
  - rewrite g_0. lra.
  - pose proof (g_parabola (a + 2)). nra.
  - assert (0 < l) by (destruct L as [[| <-] _]; [|rewrite g_0 in Hl]; lra).
    enough (lambda a = l) as -> by lra. unfold lambda. rewrite (is_lub_Rbar_unique _ l); auto. split.
    + intros x. rewrite M0_g. simpl. pose proof (g_falls l x). lra.
    + intros b U. apply U. rewrite M0_g. lra.
Qed.

Lemma below_lambda a x : 0 <= a -> - a <= g x -> x <= lambda a.
Proof. intros A ?. destruct (lambda_solves a A). pose proof (g_falls (lambda a) x). lra. Qed.

Lemma above_lambda a x : 0 <= a -> 0 <= x -> g x <= - a -> lambda a <= x.
Proof. intros A ? ?. destruct (lambda_solves a A). pose proof (g_falls x (lambda a)). lra. Qed.

Lemma lambda_le a b : 0 <= a <= b -> lambda a <= lambda b.
Proof. intros. destruct (lambda_solves a); [|apply below_lambda]; lra. Qed.

Theorem Definition_4_3_holds : Definition_4_3.
Proof.
  intros a A. destruct (lambda_solves a A) as [P H]. unfold phi.
  rewrite sqrt_1, Rmax_left, Rmult_1_r, M0_g by lra. repeat split; try lra.
  - intros x ?. rewrite M0_g. intros. apply Rle_antisym; [apply below_lambda|apply above_lambda]; lra.
  - intros b ?. destruct (lambda_solves b); [lra|]. pose proof (g_le (lambda b) (lambda a)). lra.
Qed.

Lemma cube_le_exp y : 0 <= y -> (1 + y / 3) ^ 3 <= exp y.
Proof.
  intros. replace (exp y) with (exp (y / 3) ^ 3).
  - apply pow_incr. split; [lra|apply exp_ineq1_le].
  - simpl. rewrite Rmult_1_r, <- !exp_plus. f_equal. field.
Qed.

Lemma lambda_bound a l y : 0 <= a -> 1 <= l -> 0 <= y -> l ^ 2 / 2 = ln (a + 1) + y ->
  l ^ 2 + 3 <= (1 + y / 3) ^ 3 -> lambda a <= l.
Proof.
  intros A L Y H C. apply above_lambda; try lra. pose proof (cube_le_exp y Y).
  enough (a + 1 <= l ^ 2 * E l / (l ^ 4 + l ^ 2 + 2)) by (pose proof (g_below l); lra).
  apply Rle_div_r; [nra|]. unfold E. rewrite H, exp_plus, exp_ln by lra.
  assert (1 <= l ^ 2) by nra. assert (l ^ 4 + l ^ 2 + 2 <= l ^ 2 * exp y) by nra. nra.
Qed.

Lemma root a : 0 <= a -> exists s, 0 <= s /\ sqrt a = s /\ a = s ^ 2.
Proof. intros. exists (sqrt a). rewrite pow2_sqrt; auto using sqrt_pos. Qed.

Lemma lambda_A_5 a : 0 <= a -> lambda a <= 3 + sqrt (2 * ln (a + 1)).
Proof.
  intros. pose proof (ln_nonneg (a + 1)). destruct (root (2 * ln (a + 1))) as (s & ? & -> & ?); [lra|].
  apply (lambda_bound _ _ (9 / 2 + 3 * s)); try lra. pose proof (pow_le s 3). nra.
Qed.

Lemma lambda_closed_form a : 0 <= a -> 2 * lambda a <= 2 + sqrt (8 * ln (a + 1) + 20).
Proof.
  intros. pose proof (ln_nonneg (a + 1)).
  destruct (root (2 * ln (a + 1) + 5)) as (s & ? & _ & ?); [lra|].
  rewrite (sqrt_is _ (2 * s)) by lra. enough (lambda a <= 1 + s) by lra.
  apply (lambda_bound _ _ (3 + s)); try lra. pose proof (pow2_ge_0 (s - 9 / 2)). nra.
Qed.

Lemma lambda_3n n : 1 <= n -> lambda (3 * n - 1) <= sqrt (2 * ln n) + 6.
Proof.
  intros N. eapply Rle_trans; [apply lambda_A_5; lra|]. replace (3 * n - 1 + 1) with (3 * n) by ring.
  rewrite ln_mult by lra. pose proof (ln_nonneg n N). pose proof (exp_ineq1_le (ln 3)) as L.
  rewrite exp_ln in L by lra. destruct (root (2 * ln n)) as (s & ? & -> & ?); [lra|].
  enough (sqrt (2 * (ln 3 + ln n)) <= s + 3) by lra.
  rewrite <- (sqrt_pow2 (s + 3)) by lra. apply sqrt_le_1_alt. nra.
Qed.

Lemma lambda_lower n : 1 <= n -> sqrt (2 * ln n) <= lambda n.
Proof.
  intros N. pose proof (ln_nonneg n N). destruct (root (2 * ln n)) as (s & S & -> & Hs); [lra|].
  apply below_lambda; [lra|]. pose proof (g_above s S) as G. unfold E in G.
  replace (s ^ 2 / 2) with (ln n) in G by lra. rewrite exp_ln in G; lra.
Qed.

Theorem Lemma_A_5_holds : Lemma_A_5.
Proof.
  split; [exact lambda_A_5|]. apply is_lim_spec. intros [eps P]. simpl.
  exists (exp ((6 / eps) ^ 2 / 2)). intros n N. pose proof (E_ge_1 (6 / eps)) as O. unfold E in O.
  pose proof (lambda_lower n ltac:(lra)) as Low. pose proof (lambda_3n n ltac:(lra)) as High.
  pose proof (lambda_le n (3 * n - 1) ltac:(lra)). apply ln_increasing in N; [|lra].
  rewrite ln_exp in N. assert (0 < 6 / eps) by (apply Rdiv_lt_0_compat; lra).
  destruct (as_square (2 * ln n)) as (s & S & Hs & ?); [nra|]. rewrite Hs in *.
  assert (K : 6 / eps < s) by nra. apply Rlt_div_l in K; auto.
  assert (1 <= lambda n / s) by (apply Rle_div_r; lra).
  assert (lambda n / s < 1 + eps) by (apply Rlt_div_l; lra). apply Rabs_def1; lra.
Qed.
