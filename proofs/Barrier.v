(** The hypergeometric potential, for every path: Lemma 4.2, and Theorems 4.5 and 5.2.

    We show that the potential stays above a barrier, level * sqrt t. It needs to climb only while it
    is below. There some regret is positive, so the weights are continuous. And in place of the
    shifted players of Appendix D we follow one player, from a time at which its start is calm. *)
From Experts Require Export Brackets Kink.

Section Game.
Context {n : nat} {P : partitions} {Gain : path} {Sigma : R -> nat -> vector} {A : R -> R} {d : R}.
Hypotheses (Shrinking : shrinking P) (Gains : expert_gains n P Gain Sigma).
Hypotheses (Plays : plays d n P Gain A) (Divisor : 0 < d).
Variable level : R.
Hypothesis Level : level <= n.
Hypothesis Drift : forall t x, 0 < t -> level / (2 * sqrt t) <= least_drift d n (Sigma t) t x.

Let X := path_regret Gain A.
Let p t := continuous_player d n t (X t).
Let gradient t i := phi_x t (X t i / d) / d.
Let height t := Σ_(i < n) phi t (X t i / d) - level * sqrt t.

(** * Continuity *)

Lemma position_continuous t : all i < n, continuous (fun s => X s i / d) t.
Proof. intros i Hi. termwise. now apply (regret_continuous Gains (proj1 Plays)). Qed.

Lemma of_scaled_continuous (f : R -> R) t : 0 < t -> (forall y, ex_derive f y) -> all i < n,
  continuous (fun s => f (scaled s (X s i / d))) t.
Proof.
  intros T Smooth i Hi. apply (along_smooth (z := t) f); auto.
  exact (along_scaled (fun s => s) _ (continuous_id t) T (position_continuous t i Hi)).
Qed.

Lemma height_continuous t : 0 < t -> continuous height t.
Proof.
  intros T. unfold height. termwise; [|apply continuous_sqrt].
  eapply (continuous_if_same _ _ t T); [intros; symmetry; now apply phi_scaled|].
  termwise; [apply continuous_sqrt|]. apply of_scaled_continuous; auto. now derive.
Qed.

(** If no regret were positive, the potential would be n sqrt t, which is not below the barrier. *)
Lemma steep_below t : 0 < t -> height t < 0 -> Σ_(i < n) J (scaled t (X t i / d)) <> 0.
Proof.
  intros T Below Flat. pose proof (sqrt_lt_R0 t T). unfold height in Below.
  rewrite (sum_ext _ _ (fun _ => sqrt t)), sum_const in Below; [nra|].
  intros i Hi. rewrite phi_scaled by auto. pose proof (scaled_nonneg t (X t i / d) T) as Nonneg.
  assert (Zero : J (scaled t (X t i / d)) = 0).
  { apply (terms_zero n (fun i => J (scaled t (X t i / d)))); auto using J_nonneg, scaled_nonneg. }
  pose proof (J_ge _ Nonneg). replace (scaled t (X t i / d)) with 0 by lra. rewrite g_0. ring.
Qed.

Lemma weights_continuous t : 0 < t -> height t < 0 -> all i < n, continuous (fun s => p s i) t.
Proof.
  intros T Below i Hi.
  eapply (continuous_if_same _ _ t T); [intros; symmetry; now apply continuous_player_is|].
  apply (normalise_continuous n (fun s j => J (scaled s (X s j / d)))); auto using steep_below.
  apply of_scaled_continuous; auto. now derive.
Qed.

(** * Climbing *)

(** What expert i's term gains over a cell at least, apart from its first order. *)
Let gained i u v := time_slope v (X v i / d) * (v - u) + - / d ^ 2 *
  (time_slope u (Rmax (X u i / d) (X v i / d)) * (increment X u v i * increment X u v i)).

Lemma height_step u v : 0 < u <= v ->
  Σ_(i < n) gained i u v + -1 * (sum n (gradient u) * riemann_error n p Gain A u v) +
    - level * (sqrt v - sqrt u) <= height v - height u.
Proof.
  intros UV. assert (U : 0 < u) by lra.
  pose proof (gradient_increment n (gradient u) p Gain A u v
                (gradient_proportional d n u (X u) Divisor U)) as First_order.
  assert (Terms : Σ_(i < n) (gained i u v + gradient u i * increment X u v i) <=
                  Σ_(i < n) (phi v (X v i / d) - phi u (X u i / d))).
  { apply sum_le. intros i _.
    pose proof (Rplus_le_compat _ _ _ _ (phi_time_step u v (X v i / d) UV)
                                        (phi_space_step u (X u i / d) (X v i / d) U)) as Taylor.
    eapply Rle_trans; [right|eapply Rle_trans; [exact Taylor|lra]].
    unfold gained, gradient, increment. field. lra. }
  rewrite sum_plus, sum_minus in Terms. unfold dot, height, X in *. lra.
Qed.

Lemma gained_rate t : 0 < t -> height t < 0 -> all i < n, has_rate P t (gained i)
  (time_slope t (X t i / d) * (1 - form n (Sigma t) (fun j => e i j - p t j) / d ^ 2)).
Proof.
  intros T Below i Hi. destruct Plays as (_ & Chain & _).
  pose proof (rate_time T Shrinking) as Time.
  pose proof (regret_rate Shrinking Gains T p A _ Chain (weights_continuous t T Below) i Hi i Hi)
    as Bracket.
  pose proof (at_left_end _ t (position_continuous t i Hi)) as Left.
  pose proof (at_right_end _ t (position_continuous t i Hi)) as Right.
  eapply rate_eq; [apply rate_linear|reflexivity|].
  - apply (rate_weight Shrinking (fun _ v => time_slope v (X v i / d)) Time Time).
    + intros. apply Rabs_le. lra.
    + exact (along_time_slope _ _ (at_right_end _ t (continuous_id t)) T Right).
  - apply (rate_weight Shrinking (fun u v => time_slope u (Rmax (X u i / d) (X v i / d)))
             Bracket Bracket).
    + intros. apply Rabs_le. nra.
    + exact (along_time_slope _ _ (at_left_end _ t (continuous_id t)) T (along_max _ _ Left Right)).
  - cbv beta. rewrite Rmax_left by lra. unfold regret_bracket, form. field. lra.
Qed.

Lemma height_climbs t : 0 < t -> height t < 0 -> climbs height t.
Proof.
  intros T Below. destruct Plays as (_ & Chain & _). pose proof (sqrt_lt_R0 t T).
  pose proof (rate_sum n (gained_rate t T Below)) as Gained.
  pose proof (rate_null T _ (fun a b AB => proj2 (Chain a b AB))) as Error.
  assert (Root : has_rate P t (fun u v => sqrt v - sqrt u) (/ (2 * sqrt t))).
  { apply rate_increments; auto using continuous_sqrt. derive; auto. field. lra. }
  apply (rate_climbs T Shrinking height (rate_linear (- level) (rate_linear (-1) Gained Error) Root)).
  - pose proof (Drift t (X t) T). unfold least_drift, p in *. lra.
  - exact height_continuous.
  - exact height_step.
Qed.

(** * The start *)

(** At a calm time a, the height is at least a constant times sqrt a. *)
Lemma height_starts T eps : 0 < T -> 0 < eps -> exists a, 0 < a <= T /\ - eps <= height a.
Proof.
  intros HT Eps. destruct Plays as (_ & _ & C & Calm). pose (depth := level - n * G (C / d)).
  destruct (small_factor eps depth Eps) as (r & Hr & Small).
  destruct (Calm (Rmin T (r ^ 2))) as (a & Ha & Regrets); [apply Rmin_pos; nra|].
  pose proof (Rmin_l T (r ^ 2)). pose proof (Rmin_r T (r ^ 2)). exists a. split; [lra|].
  destruct (as_square a) as (s & S & Root & Square); [lra|]. rewrite Root in Regrets.
  assert (Potential : Σ_(i < n) s * G (C / d) <= Σ_(i < n) phi a (X a i / d)).
  { apply sum_le. intros i Hi. rewrite phi_sqrt, Root by lra.
    apply Rmult_le_compat_l, G_falls; [lra|]. apply Rle_div_l, Rle_div_l; auto.
    replace (C / d * s * d) with (C * s) by (field; lra). now apply Regrets. }
  rewrite sum_const in Potential. unfold height. rewrite Root.
  enough (depth * s <= eps) by (unfold depth in *; lra).
  assert (s <= r) by nra. clearbody depth. destruct (Rle_dec depth 0); nra.
Qed.

Lemma above_barrier T : 0 < T -> level * sqrt T <= Σ_(i < n) phi T (X T i / d).
Proof.
  intros HT. enough (0 <= height T) by (unfold height in *; lra).
  apply barrier; auto using height_continuous, height_climbs, height_starts.
Qed.
End Game.

(** Halving the regret divides its bracket, which is at most 4, by 4. *)
Lemma halved_drift (n : nat) Sigma t x : 0 < n -> correlation n Sigma -> 0 < t ->
  0 <= least_drift 2 n Sigma t x.
Proof.
  intros N Corr T. apply sum_nonneg. intros i Hi.
  apply Rmult_le_pos; [left; now apply time_slope_pos|].
  pose proof (form_le_4 n Sigma _ Corr (continuous_simplex 2 n t x Rlt_0_2 N T) i Hi). lra.
Qed.

Theorem Lemma_4_2_for_every_path_holds : Lemma_4_2_for_every_path.
Proof.
  intros n P Gain Sigma A T N Shrinking Gains Plays HT.
  split; [|now apply continuous_simplex; [lra| |]].
  rewrite <- (Rmult_0_l (sqrt T)). apply (above_barrier Shrinking Gains Plays); try lra.
  intros t x ?. unfold Rdiv. rewrite Rmult_0_l. apply halved_drift; auto. apply Gains.
Qed.

Theorem Theorem_4_5_for_every_path_holds : Theorem_4_5_for_every_path.
Proof.
  intros n P Gain Sigma A T eps **. apply Lemma_4_4_holds; auto.
  now apply (Lemma_4_2_for_every_path_holds n P Gain Sigma).
Qed.

Theorem Theorem_5_2_for_every_path_holds : Theorem_5_2_for_every_path.
Proof.
  intros n P Gain A T Shrinking Gains Plays HT i Hi. pose proof (below_n i n Hi).
  apply (independent_regret n T (path_regret Gain A T)); auto.
  rewrite (sum_ext _ _ (fun i => phi T (path_regret Gain A T i / 1))) by (intros; f_equal; field).
  apply (above_barrier Shrinking Gains Plays); try lra. intros. apply independent_drift; lra.
Qed.
