(** Hedge's weights and its soft maximum, which the ladder and nested Hedge share. *)
From Experts Require Export Cumulants Quantiles.

(** * For weights that need not sum to 1 *)

Definition masses n (a : vector) := (all i < n, 0 <= a i) /\ 0 < sum n a.

Lemma simplex_masses n a : simplex n a -> masses n a.
Proof. intros [? ?]. split; auto. lra. Qed.

Section Soft.
Context {n : nat} {a : vector} (M : masses n a).

Lemma total_pos u x : 0 < tilted n a u x.
Proof. apply weighted_pos; auto using exp_pos; apply M. Qed.

Lemma hedge_weights u x : simplex n (hedge n a u x).
Proof.
  pose proof (total_pos u x). unfold hedge. split.
  - intros i I. apply div_nonneg; auto. pose proof (proj1 M i I). pose proof (exp_pos (u * x i)). nra.
  - unfold Rdiv. rewrite sum_scale_r. fold (tilted n a u x). field. lra.
Qed.

Lemma total_is u x : 0 < u -> tilted n a u x = exp (u * soft_max n a u x).
Proof. intros. rewrite <- (exp_ln _ (total_pos u x)). unfold soft_max. f_equal. field. lra. Qed.

Lemma hedge_is u x i : 0 < u -> hedge n a u x i = a i * exp (u * (x i - soft_max n a u x)).
Proof.
  intros. unfold hedge. rewrite total_is by auto. unfold Rdiv. rewrite Rmult_assoc, <- exp_Ropp, <- exp_plus.
  do 2 f_equal. ring.
Qed.

Lemma soft_max_below u x m : 0 < u -> tilted n a u x <= exp (u * m) -> soft_max n a u x <= m.
Proof.
  intros U Le. apply Rle_div_l; auto. rewrite Rmult_comm, <- (ln_exp (u * m)).
  apply ln_mono. split; auto using total_pos.
Qed.

Lemma soft_max_le_max u x m : 0 < u -> sum n a <= 1 -> (all i < n, x i <= m) -> soft_max n a u x <= m.
Proof.
  intros U One Le. apply soft_max_below; auto. apply Rle_trans with (sum n a * exp (u * m)).
  - rewrite <- sum_scale_r. apply sum_le. intros i I. specialize (Le i I).
    apply Rmult_le_compat_l, exp_le; [now apply M|nra].
  - pose proof (exp_pos (u * m)). nra.
Qed.

(** The log of the total is convex in the rate, so it lies above its tangent. *)
Lemma log_tangent u v x :
  ln (tilted n a u x) + (v - u) * dot n (hedge n a u x) x <= ln (tilted n a v x).
Proof.
  pose proof (total_pos u x) as Z. destruct (hedge_weights u x) as [Pos One]. set (m := dot _ _ _).
  rewrite <- (ln_exp ((v - u) * m)), <- ln_mult by auto using exp_pos. pose proof (exp_pos ((v - u) * m)) as E.
  apply ln_mono. split; [nra|]. set (c := tilted n a u x * _). assert (C : 0 < c) by (unfold c; nra).
  apply Rle_trans with (Σ_(i < n) c * (hedge n a u x i + (v - u) * (hedge n a u x i * (x i - m)))).
  - unfold m. rewrite sum_scale, sum_plus, sum_scale, excess_cancels by auto. change (sum n _) with (sum n (hedge n a u x)).
    rewrite One. lra.
  - apply sum_le. intros i I. specialize (Pos i I). pose proof (exp_ineq1_le ((v - u) * (x i - m))).
    replace (a i * exp (v * x i)) with (c * (hedge n a u x i * exp ((v - u) * (x i - m)))).
    + apply Rmult_le_compat_l; nra.
    + replace (v * x i) with (u * x i + (v - u) * m + (v - u) * (x i - m)) by ring.
      rewrite !exp_plus. unfold c, hedge. field. lra.
Qed.

Section Curve.
Context {u : R -> R} {x : R -> vector} {h du : R} {dx : vector}.
Hypotheses (Du : is_derive u h du) (Dx : all i < n, is_derive (fun s => x s i) h (dx i)).
Notation p := (hedge n a (u h) (x h)).

Lemma term_derive : all i < n, is_derive (fun s => a i * exp (u s * x s i)) h
  (a i * exp (u h * x h i) * (du * x h i + u h * dx i)).
Proof.
  intros i I. specialize (Dx i I). pose (y s := x s i). change (is_derive y h (dx i)) in Dx.
  change (is_derive (fun s => a i * exp (u s * y s)) h (a i * exp (u h * y h) * (du * y h + u h * dx i))).
  clearbody y. generalize (a i). derive; [repeat split; eexists; eauto|].
  rewrite (is_derive_unique _ _ _ Du : Derive (fun s => u s) h = _), (is_derive_unique _ _ _ Dx : Derive (fun s => y s) h = _). ring.
Qed.

Lemma total_derive : is_derive (fun s => tilted n a (u s) (x s)) h
  (tilted n a (u h) (x h) * (du * dot n p (x h) + u h * dot n p dx)).
Proof.
  eapply derive_eq; [apply (derive_sum n (fun i s => a i * exp (u s * x s i))), term_derive|].
  unfold dot. rewrite <- !sum_scale, <- sum_plus, <- sum_scale. apply sum_ext. intros.
  pose proof (total_pos (u h) (x h)). unfold hedge. field. lra.
Qed.

Lemma soft_max_derive : 0 < u h -> is_derive (fun s => soft_max n a (u s) (x s)) h
  (dot n p dx + du / u h * (dot n p (x h) - soft_max n a (u h) (x h))).
Proof.
  intros U. pose proof total_derive as DZ. pose proof (total_pos (u h) (x h)) as Pos. unfold soft_max.
  pose (Z s := tilted n a (u s) (x s)). change (fun s => tilted n a (u s) (x s)) with Z in DZ.
  change (tilted n a (u h) (x h)) with (Z h) in *.
  change (fun s => ln (tilted n a (u s) (x s)) / u s) with (fun s => ln (Z s) / u s). clearbody Z.
  derive; [repeat split; try lra; eexists; eauto|].
  rewrite (is_derive_unique _ _ _ Du : Derive (fun s => u s) h = _), (is_derive_unique _ _ _ DZ : Derive (fun s => Z s) h = _).
  field. lra.
Qed.

Lemma hedge_derive : du = 0 -> all i < n,
  is_derive (fun s => hedge n a (u s) (x s) i) h (u h * p i * (dx i - dot n p dx)).
Proof.
  intros Zero i I. pose proof (total_pos (u h) (x h)).
  eapply derive_eq; [apply is_derive_div; [now apply term_derive|apply total_derive|lra]|].
  rewrite Zero. generalize (dot n p dx) (dot n p (x h)). intros. unfold hedge. cbv beta. field. lra.
Qed.
End Curve.
End Soft.

(** * For a prior *)

Section Prior.
Context {n : nat} {prior : vector} (Prior : simplex n prior).

(** In one round it rises by the cumulant of the gains, less what the player earns. *)
Lemma soft_max_step eta x g m : 0 < eta -> soft_max n prior eta (fun i => x i + (g i - m)) =
  soft_max n prior eta x + ln (tilted n (hedge n prior eta x) eta g) / eta - m.
Proof.
  intros. pose proof (tilted_pos n prior eta x Prior). unfold soft_max.
  pose proof (tilted_pos n _ eta g (hedge_simplex n prior eta x Prior)).
  replace (tilted n prior eta (fun i => x i + (g i - m)))
    with (tilted n (hedge n prior eta x) eta g * (tilted n prior eta x * exp (- (eta * m)))).
  - rewrite !ln_mult, ln_exp; auto using exp_pos, Rmult_lt_0_compat. field. lra.
  - unfold tilted at 1. rewrite <- sum_scale_r. apply sum_ext. intros. unfold hedge.
    replace (eta * (x i + (g i - m))) with (eta * x i + eta * g i + - (eta * m)) by ring.
    rewrite !exp_plus. field. lra.
Qed.

(** Experts of mass eps hold it within ln(1/eps)/eta of their regret. *)
Lemma soft_max_above eta x eps q : 0 < eta -> reach n prior x eps q ->
  q - ln (1 / eps) / eta <= soft_max n prior eta x.
Proof.
  intros ? [Ep M]. apply Rle_div_r; auto. rewrite ln_recip by auto.
  replace (_ * eta) with (ln (eps * exp (eta * q))) by (rewrite ln_mult, ln_exp; auto using exp_pos; field; lra).
  pose proof (exp_pos (eta * q)). apply ln_mono. split; [nra|].
  eapply Rle_trans; [apply Rmult_le_compat_r, M; lra|]. rewrite <- sum_scale_r. apply sum_le. intros i I.
  pose proof (proj1 Prior i I). pose proof (exp_pos (eta * x i)). destruct Rle_dec; [|nra].
  apply Rmult_le_compat_l, exp_le; nra.
Qed.

(** A top set is never lighter than the least prior, so no smaller eps matters. *)
Lemma top_mass most x eps q : (all i < n, exp (- most) <= prior i) -> reach n prior x eps q ->
  exists mass, reach n prior x mass q /\ 0 <= ln (1 / mass) <= most /\ ln (1 / mass) <= ln (1 / eps).
Proof.
  intros Least [Ep Q]. set (top := fun i => when q <= x i then prior i else 0) in *.
  assert (N : all i < n, 0 <= top i <= prior i) by (intros i I; pose proof (proj1 Prior i I); unfold top; destruct Rle_dec; lra).
  assert (One : sum n top <= 1) by (rewrite <- (proj2 Prior); apply sum_le, N).
  assert (Heavy : exp (- most) <= sum n top).
  { apply Rnot_lt_le. intros C. rewrite sum_zero in Q; [lra|]. intros i I. specialize (Least i I).
    pose proof (term_le_sum n top (fun i I => proj1 (N i I)) i I) as U. unfold top at 1 in U. unfold top. destruct Rle_dec; lra. }
  exists (sum n top). split; [split; [lra|apply Rle_refl]|]. rewrite !ln_recip by lra.
  pose proof (ln_mono (sum n top) 1) as U. pose proof (ln_mono _ _ (conj (exp_pos _) Heavy)) as L.
  rewrite ln_1 in U. rewrite ln_exp in L. pose proof (ln_mono eps (sum n top)). lra.
Qed.

(** Under the uniform prior, the paper's quantile is reached. *)
Lemma uniform_reach x eps : (all i < n, prior i = 1 / n) -> 0 < eps <= 1 -> reach n prior x eps (quantile n eps x).
Proof.
  intros U Eps. pose proof (lt_0_INR n (some_expert n prior Prior)) as N.
  split; [lra|]. destruct (Quantile_is_right_holds n eps x N Eps) as [_ Q].
  rewrite (sum_ext _ _ (fun i => (when quantile n eps x <= x i then 1 else 0) * / n)).
  - rewrite sum_scale_r. now apply Rle_div_r.
  - intros i I. rewrite U by auto. destruct Rle_dec; lra.
Qed.

Lemma reach_itself x : all i < n, forall eps, 0 < eps <= prior i -> reach n prior x eps (x i).
Proof.
  intros i I eps Eps. split; [lra|].
  eapply Rle_trans, (term_le_sum n _) with (2 := I); cbv beta; intros; destruct Rle_dec; try lra. now apply Prior.
Qed.
End Prior.

Lemma positive_prior n (prior : vector) : (all i < n, 0 < prior i) -> exists N, 1 < N /\ all i < n, 1 / N <= prior i.
Proof.
  intros P. assert (I : all i < n, 0 <= / prior i) by (intros; left; auto using Rinv_0_lt_compat).
  pose proof (sum_nonneg _ _ I). exists (2 + Σ_(i < n) / prior i). split; [lra|]. intros i Hi.
  apply Rle_div_l; [lra|]. rewrite Rmult_comm. apply Rle_div_l; [now apply P|].
  pose proof (term_le_sum _ _ I i Hi) as U. simpl in U. lra.
Qed.

Lemma least_prior n (prior : vector) N : 0 < N -> (all i < n, 1 / N <= prior i) -> all i < n, exp (- ln N) <= prior i.
Proof. intros ? H i I. rewrite exp_Ropp, exp_ln by auto. specialize (H i I). lra. Qed.
