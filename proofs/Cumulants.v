(** Exponential moments of gains in [-1, 1]: cooling, and Taylor's bound on their logarithm. *)
From Experts Require Export Calculus.

Lemma ln_mono a b : 0 < a <= b -> ln a <= ln b.
Proof. intros [A [L| ->]]; [left; now apply ln_increasing|lra]. Qed.

Lemma ln_recip a : 0 < a -> ln (1 / a) = - ln a.
Proof. intros. unfold Rdiv. now rewrite Rmult_1_l, ln_Rinv. Qed.

Lemma exp_chord g y : 0 <= g <= 1 -> exp (g * y) <= g * exp y + (1 - g).
Proof.
  intros. pose proof (exp_ineq1_le (y - g * y)) as A. pose proof (exp_ineq1_le (- (g * y))) as C.
  pose proof (exp_pos (g * y)) as P.
  assert (exp y = exp (g * y) * exp (y - g * y)) by (rewrite <- exp_plus; f_equal; ring).
  assert (1 = exp (g * y) * exp (- (g * y))) by (now rewrite <- exp_plus, Rplus_opp_r, exp_0).
  assert (1 <= g * exp (y - g * y) + (1 - g) * exp (- (g * y))) by nra. nra.
Qed.

Lemma cooling n a y g : (all i < n, 0 <= a i) -> sum n a <= 1 -> 0 <= g <= 1 ->
  Σ_(i < n) a i * exp (y i) <= 1 -> Σ_(i < n) a i * exp (g * y i) <= 1.
Proof.
  intros A ? G ?. apply Rle_trans with (Σ_(i < n) (g * (a i * exp (y i)) + (1 - g) * a i)).
  - apply sum_le. intros i I. specialize (A i I). pose proof (exp_chord g (y i) G). nra.
  - rewrite sum_plus, !sum_scale. change (sum n (fun i => a i)) with (sum n a). nra.
Qed.

Lemma weighted_pos n a f : (all i < n, 0 <= a i) -> 0 < sum n a -> (forall i, 0 < f i) ->
  0 < Σ_(i < n) a i * f i.
Proof.
  intros A P F. assert (N : all i < n, 0 <= a i * f i) by (intros i I; specialize (A i I); specialize (F i); nra).
  destruct (sum_nonneg _ _ N) as [|Z]; auto. rewrite sum_zero in P; [lra|]. intros i I.
  pose proof (terms_zero _ _ N (eq_sym Z) i I) as K. simpl in K. specialize (F i). nra.
Qed.

Lemma tilted_pos n p u x : simplex n p -> 0 < tilted n p u x.
Proof. intros [P S]. apply weighted_pos; auto using exp_pos. lra. Qed.

Lemma tilted_flat n p u x : simplex n p -> (forall i, u * x i = 0) -> tilted n p u x = 1.
Proof. intros [_ <-] Z. apply sum_ext. intros. rewrite Z, exp_0. ring. Qed.

Lemma hedge_simplex n p u x : simplex n p -> simplex n (hedge n p u x).
Proof.
  intros P. pose proof (tilted_pos n p u x P). unfold hedge. split.
  - intros i I. apply div_nonneg; auto. pose proof (proj1 P i I). pose proof (exp_pos (u * x i)). nra.
  - unfold Rdiv. rewrite sum_scale_r. fold (tilted n p u x). field. lra.
Qed.

Lemma soft_max_le n p a b x : simplex n p -> 0 < a <= b -> soft_max n p a x <= soft_max n p b x.
Proof.
  intros P ?. pose proof (tilted_pos n p a x P) as A. pose proof (tilted_pos n p b x P) as Bp.
  set (m := soft_max n p b x).
  assert (K : forall u, Σ_(i < n) p i * exp (u * (x i - m)) = tilted n p u x * exp (- (u * m))).
  { intros. unfold tilted. rewrite <- sum_scale_r. apply sum_ext. intros.
    rewrite Rmult_assoc, <- exp_plus. do 2 f_equal. ring. }
  assert (C : Σ_(i < n) p i * exp (a / b * (b * (x i - m))) <= 1).
  { apply cooling; try apply P; [destruct P; lra|split; [apply div_nonneg|apply Rle_div_l]; lra|].
    rewrite K. replace (b * m) with (ln (tilted n p b x)) by (unfold m, soft_max; field; lra).
    rewrite exp_Ropp, exp_ln by auto. right. field. lra. }
  rewrite (sum_ext _ _ (fun i => p i * exp (a * (x i - m)))), K in C by (intros; do 2 f_equal; field; lra).
  rewrite <- (exp_ln _ A), <- exp_plus in C. apply Rle_div_l; [lra|].
  pose proof (exp_ineq1_le (ln (tilted n p a x) + - (a * m))). lra.
Qed.

Section Cumulant.
Variables (n : nat) (p g : vector).
Hypotheses (P : simplex n p) (G : all i < n, -1 <= g i <= 1).

Definition moment j u := Σ_(i < n) p i * g i ^ j * exp (u * g i).

Lemma moment_0 u : moment 0 u = tilted n p u g.
Proof. apply sum_ext. intros. ring. Qed.

Lemma moment_derive j u : is_derive (moment j) u (moment (S j) u).
Proof.
  apply (derive_sum n (fun i u => p i * g i ^ j * exp (u * g i))). intros. auto_derive; auto. simpl. ring.
Qed.

Lemma taylor a x : ln (tilted n p x g) <=
  ln (tilted n p a g) + moment 1 a / moment 0 a * (x - a) + (x - a) ^ 2 / 2.
Proof.
  assert (M : forall u, 0 < moment 0 u) by (intros; rewrite moment_0; now apply tilted_pos).
  assert (D : forall j u, Derive (fun y => moment j y) u = moment (S j) u)
    by (intros; apply is_derive_unique, moment_derive).
  rewrite <- !moment_0. set (slope := moment 1 a / moment 0 a).
  enough (K : slope * 0 + 0 ^ 2 / 2 - ln (moment 0 (a + 0)) <=
              slope * (x - a) + (x - a) ^ 2 / 2 - ln (moment 0 (a + (x - a)))).
  { rewrite Rplus_0_r, Rplus_minus in K. lra. }
  apply (least_at_0 (fun h => slope * h + h ^ 2 / 2 - ln (moment 0 (a + h)))
    (fun h => slope + h - moment 1 (a + h) / moment 0 (a + h))
    (fun h => 1 - moment 2 (a + h) / moment 0 (a + h) + (moment 1 (a + h) / moment 0 (a + h)) ^ 2)).
  1, 2: intros h; specialize (M (a + h)); pose proof (D 0%nat) as D0; pose proof (D 1%nat) as D1;
    set (m0 := moment 0) in *; set (m1 := moment 1) in *; auto_derive;
    [repeat split; try lra; eexists; apply moment_derive|rewrite ?D0, ?D1; field; lra].
  - rewrite !Rplus_0_r. unfold slope. ring.
  - intros h. pose proof (pow2_ge_0 (moment 1 (a + h) / moment 0 (a + h))).
    enough (moment 2 (a + h) / moment 0 (a + h) <= 1) by lra. apply Rle_div_l; [apply M|].
    rewrite Rmult_1_l. apply sum_le. intros i I. apply Rmult_le_compat_r; [left; apply exp_pos|].
    apply Rmult_le_compat_l; [now apply P|]. specialize (G i I). simpl. nra.
Qed.

Lemma hoeffding u : tilted n p u g <= exp (u * dot n p g + u ^ 2 / 2).
Proof.
  rewrite <- (exp_ln _ (tilted_pos n p u g P)). apply exp_le. pose proof (taylor 0 u) as T.
  rewrite moment_0, (tilted_flat n p 0), ln_1 in T by (auto; intros; ring).
  replace (moment 1 0) with (dot n p g) in T; [lra|].
  apply sum_ext. intros. rewrite Rmult_0_l, exp_0. ring.
Qed.

(** A learner's own step, seen at the master's lower rate. *)
Lemma two_rates theta eta : 0 < theta <= eta ->
  theta * (ln (tilted n p eta g) / eta) <= ln (tilted n p theta g) + theta * (eta - theta) / 2.
Proof.
  intros. pose proof (taylor theta 0) as A. pose proof (taylor theta eta) as C.
  rewrite (tilted_flat n p 0), ln_1 in A by (auto; intros; ring).
  apply Rmult_le_reg_r with eta; [lra|].
  replace (theta * _ * eta) with (theta * ln (tilted n p eta g)) by (field; lra).
  apply (Rmult_le_compat_l (eta - theta)) in A; [|lra]. apply (Rmult_le_compat_l theta) in C; lra.
Qed.
End Cumulant.
