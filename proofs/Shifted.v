(** The derivative weights against uncorrelated experts, from the clock tau on: N.7.

    The steps are numbered as in docs/independent-experts.md. There e is [E], and h is 1 - [g]. *)
From Experts Require Export Kink Chance.

Lemma J_lower x : 0 <= x -> x * E x <= J x * (1 + x ^ 2).
Proof.
  intros X. apply Rle_div_l; [nra|]. pose (gap z := J z - z * E z / (1 + z ^ 2)).
  enough (Rises : gap 0 <= gap x) by (unfold gap in Rises; rewrite J_0 in Rises; lra).
  apply (rises gap (fun z => 2 * E z * (z / (1 + z ^ 2)) ^ 2)); auto.
  - unfold gap. derive; [|field]; nra.
  - intros z _. generalize (E_pos z) (pow2_ge_0 (z / (1 + z ^ 2))). nra.
Qed.

Lemma E_by_g x : 0 <= x -> E x - 1 <= (1 + x ^ 2) * (1 - g x).
Proof.
  intros X. pose (gap z := (1 + z ^ 2) * (1 - g z) - E z).
  enough (Rises : gap 0 <= gap x) by (unfold gap in Rises; rewrite g_0, E_0 in Rises; lra).
  apply (rises gap (fun z => 2 * z * (1 - g z) + J z * (1 + z ^ 2) - z * E z)); auto.
  - unfold gap. derive; auto. ring.
  - intros z ?. generalize (J_lower z) (g_le_1 z). nra.
Qed.

Lemma exp_near_0 c : 0 < c <= 1 / 18 -> exp (9 / 10 * c) <= 1 + c.
Proof.
  intros C. pose proof (exp_ineq1_le (- (9 / 10 * c))). pose proof (exp_pos (9 / 10 * c)).
  assert (exp (9 / 10 * c) * exp (- (9 / 10 * c)) = 1) by (rewrite exp_Ropp; field; lra).
  assert (exp (9 / 10 * c) * (1 - 9 / 10 * c) <= 1) by nra. nra.
Qed.

(** Once the root r of the clock is 14 L b, a step of 2 raises E by a factor of at most 1 + 1/6b. *)
Lemma E_after_step L b r x y : 1 <= L -> 3 <= b -> 14 * L * b <= r ->
  0 <= x <= L -> 0 <= y <= x + 2 / r -> E y <= (1 + / (6 * b)) * E x.
Proof.
  intros HL Hb Hr X Y. assert (42 <= r) by nra.
  assert (Excess : / (6 * b) * (6 * b) = 1) by (field; lra).
  assert (Step : 2 / r * r = 2) by (field; lra).
  set (c := / (6 * b)) in *. set (u := 2 / r) in *. clearbody c u.
  assert (C : 0 < c <= 1 / 18) by (split; nra). assert (0 < u <= 1 / 21) by (split; nra).
  assert (u * L * b <= 1 / 7) by nra. assert (u * L <= 6 / 7 * c) by nra.
  assert (u <= u * L) by nra. assert (y ^ 2 <= (x + u) ^ 2) by (apply pow_incr; lra).
  apply Rle_trans with (exp (9 / 10 * c + x ^ 2 / 2)); [apply exp_le; nra|].
  rewrite exp_plus. apply Rmult_le_compat_r; [left; apply exp_pos|now apply exp_near_0].
Qed.

Lemma excess_range n p gain : simplex n p -> in_cube n gain -> all i < n,
  - (2) <= gain i - dot n p gain <= 2.
Proof.
  intros Simplex Cube i Hi. apply excess_bound; auto. intros j Hj.
  generalize (Cube i Hi) (Cube j Hj). lra.
Qed.

Section Late_rounds.
Variables (n : nat) (mu : law) (L tau : R).
Let H := 1 - g L.
Let b := L ^ 2 + 2.
Hypotheses (N : 2 <= n) (Law : uncorrelated n mu).
Hypotheses (HL : 1 <= L) (HH : 3 * n <= H) (Tau : (14 * L * b) ^ 2 <= tau).

(** D: how far the potential is below the barrier (n - H) sqrt s. *)
Definition deficit s (x : vector) := - (Σ_(i < n) phi s (x i)) - (H - n) * sqrt s.
Definition ville_rate := sqrt tau / (6 * b ^ 2 * H).

Let Some_expert : 0 < n. Proof. lra. Qed.
Let Hb : 3 <= b. Proof. unfold b. nra. Qed.
Let rho := 1 + / (6 * b).
(** The most that S, the sum of the curvatures, can be. *)
Let most := (L ^ 2 + 4 / 3) * H.

Lemma late_clock s : tau <= s -> 0 < s /\ 14 * L * b <= sqrt s.
Proof.
  intros S. assert (42 <= 14 * L * b) by nra. split; [nra|].
  rewrite <- (sqrt_pow2 (14 * L * b)) by lra. apply sqrt_le_1_alt. lra.
Qed.

Lemma ville_rate_range s : tau <= s -> 0 < ville_rate /\ ville_rate * (6 * b ^ 2 * H) <= sqrt s.
Proof.
  intros S. assert (0 < 6 * b ^ 2 * H) by (apply Rmult_lt_0_compat; nra). split.
  - apply Rdiv_lt_0_compat; auto. apply sqrt_lt_R0, (late_clock tau), Rle_refl.
  - unfold ville_rate. replace (_ * _) with (sqrt tau) by (field; lra). now apply sqrt_le_1_alt.
Qed.

Lemma constants : 1 < rho /\ 0 < most /\ rho * most <= b * H /\ (rho - 1) * (most + n) <= H / 6.
Proof.
  assert (Inverse : (rho - 1) * (6 * b) = 1) by (unfold rho; field; lra).
  assert (Room : most + 2 / 3 * H = b * H) by (unfold most, b; field).
  assert (1 < rho) by nra. assert (0 < most) by nra.
  assert ((rho - 1) * (b * H) = H / 6) by (unfold rho; field; lra).
  assert ((rho - 1) * (most + n) <= (rho - 1) * (b * H)) by (apply Rmult_le_compat_l; lra).
  assert (0 < (rho - 1) * n) by (apply Rmult_lt_0_compat; lra). lra.
Qed.

(** * Above the barrier, every regret is at most L sqrt s *)

Lemma heights_bounded s x : 0 < s -> deficit s x <= 0 -> Σ_(i < n) (1 - g (scaled s (x i))) <= H.
Proof.
  intros S Above. pose proof (sqrt_lt_R0 s S). unfold deficit in Above.
  rewrite (sum_ext _ _ _ (fun i _ => phi_scaled s (x i) S)), sum_scale in Above.
  rewrite sum_minus, sum_const. nra.
Qed.

Lemma scaled_bounded s x : 0 < s -> deficit s x <= 0 -> all i < n, scaled s (x i) <= L.
Proof.
  intros S Above i Hi. pose proof (heights_bounded s x S Above).
  assert (1 - g (scaled s (x i)) <= Σ_(i < n) (1 - g (scaled s (x i)))).
  { apply (term_le_sum n (fun i => 1 - g (scaled s (x i)))); auto.
    intros j _. pose proof (g_le_1 (scaled s (x j))). lra. }
  pose proof (g_falls L (scaled s (x i))). unfold H in *. lra.
Qed.

(** * One round *)

Let curvatures s (x : vector) i := E (scaled s (x i)).

Lemma curvatures_nonneg s x : 0 <= sum n (curvatures s x).
Proof. apply sum_nonneg. intros. left. apply E_pos. Qed.

(** Step 1. *)
Lemma clock_advances s x : 0 < s ->
  deficit (s + 1) x <= deficit s x - (sum n (curvatures (s + 1) x) + (H - n)) * / (2 * sqrt (s + 1)).
Proof.
  intros S. assert (Root : 0 < sqrt (s + 1)) by (apply sqrt_lt_R0; lra).
  assert (Terms : Σ_(i < n) curvatures (s + 1) x i * / (2 * sqrt (s + 1)) <=
                  Σ_(i < n) (phi (s + 1) (x i) - phi s (x i))).
  { apply sum_le. intros i _. eapply Rle_trans; [right|apply phi_time_step; lra].
    unfold time_slope, curvatures, Rdiv. ring. }
  rewrite sum_scale_r, sum_minus in Terms.
  assert (Barrier : 1 / (2 * sqrt (s + 1)) <= sqrt (s + 1) - sqrt s).
  { apply Rle_div_l; [lra|].
    generalize (sqrt_sqrt (s + 1)) (sqrt_sqrt s) (pow2_ge_0 (sqrt (s + 1) - sqrt s)). lra. }
  apply (Rmult_le_compat_l (H - n)) in Barrier; [|lra]. unfold deficit. lra.
Qed.

Section Round.
Variables (s : R) (x : vector).
Hypotheses (Late : tau <= s) (Above : deficit s x <= 0).

Let Clock : 0 < s := proj1 (late_clock s Late).
Let p := continuous_player 1 n s x.
Let Simplex : simplex n p := continuous_simplex 1 n s x Rlt_0_1 Some_expert Clock.
Let S := sum n (curvatures s x).
Let Y (gain : vector) := Σ_(i < n) curvatures s x i * (gain i - dot n p gain) ^ 2.
Let k := / (2 * sqrt s).

Let Positive : 0 < k.
Proof. pose proof (sqrt_lt_R0 s Clock). apply Rinv_0_lt_compat. lra. Qed.

(** Step 2. *)
Lemma curvatures_bounded : S <= most.
Proof.
  apply Rle_trans with (Σ_(i < n) (1 + (1 + L ^ 2) * (1 - g (scaled s (x i))))).
  - apply sum_le. intros i Hi. unfold curvatures.
    generalize (scaled_bounded s x Clock Above i Hi) (scaled_nonneg s (x i) Clock).
    generalize (scaled s (x i)). intros z Bounded Z. assert (z ^ 2 <= L ^ 2) by now apply pow_incr.
    generalize (E_by_g z Z) (g_le_1 z). nra.
  - rewrite sum_plus, sum_const, sum_scale. pose proof (heights_bounded s x Clock Above) as Heights.
    apply (Rmult_le_compat_l (1 + L ^ 2)) in Heights; [|nra]. unfold most. lra.
Qed.

Lemma curvature_after_step y : y <= 2 -> all i < n,
  time_slope s (Rmax (x i) (x i + y)) <= rho * curvatures s x i * k.
Proof.
  intros Small i Hi. apply Rmult_le_compat_r; [apply Rlt_le, Positive|].
  apply (E_after_step L b (sqrt s)); auto using scaled_nonneg, scaled_bounded.
  - now apply late_clock.
  - split; [now apply scaled_nonneg|]. unfold scaled, Rdiv. rewrite <- Rmult_plus_distr_r.
    apply Rmult_le_compat_r; [left; now apply Rinv_0_lt_compat, sqrt_lt_R0|].
    repeat apply Rmax_lub; generalize (Rmax_l (x i) 0) (Rmax_r (x i) 0); lra.
Qed.

(** Step 3. *)
Lemma regrets_move gain : in_cube n gain ->
  deficit s (derivative_round n s x gain) <= deficit s x + rho * k * Y gain.
Proof.
  intros Cube. pose (y i := gain i - dot n p gain). pose (slope := Σ_(j < n) phi_x s (x j / 1) / 1).
  assert (Terms : Σ_(i < n) (slope * (p i * y i) - rho * k * (curvatures s x i * y i ^ 2)) <=
                  Σ_(i < n) (phi s (x i + y i) - phi s (x i))).
  { apply sum_le. intros i Hi. eapply Rle_trans; [|now apply phi_space_step].
    replace (x i + y i - x i) with (y i) by ring.
    replace (phi_x s (x i)) with (slope * p i)
      by (unfold slope, p; rewrite <- gradient_proportional, !Rdiv_1; auto; lra).
    pose proof (curvature_after_step (y i) (proj2 (excess_range n p gain Simplex Cube i Hi)) i Hi) as Le.
    apply (Rmult_le_compat_r _ _ _ (pow2_ge_0 (y i))) in Le. lra. }
  unfold y in Terms. rewrite !sum_minus, !sum_scale, excess_cancels in Terms by apply Simplex.
  unfold deficit, derivative_round, Y. fold p. lra.
Qed.

Lemma excess_variance : all i < n,
  expectation mu (fun gain => (gain i - dot n p gain) ^ 2) <= form n e (fun j => e i j - p j).
Proof.
  intros i Hi. replace (form _ _ _) with (dot n (fun j => e i j - p j) (fun j => e i j - p j)).
  - eapply Rle_trans; [right|apply Law]. apply expectation_ext. intros. now rewrite dot_excess.
  - apply sum_ext. intros j Hj. rewrite <- (sum_e n (fun l => (e i j - p j) * (e i l - p l)) j Hj).
    apply sum_ext. intros. ring.
Qed.

(** Step 4, by Lemma 5.1. *)
Lemma second_order_mean : expectation mu Y <= S + (n - 2).
Proof.
  pose proof (independent_drift n s x Some_expert Clock) as Drift. unfold least_drift in Drift.
  pose (expected i := curvatures s x i * form n e (fun j => e i j - p j)).
  rewrite (sum_ext _ _ (fun i => (curvatures s x i - expected i) * k)), sum_scale_r, sum_minus in Drift.
  - apply (Rmult_le_reg_r k) in Drift; auto.
    enough (expectation mu Y <= sum n expected).
    { unfold S. change (fun i => ?f i) with f in Drift. lra. }
    unfold Y. rewrite expectation_sum. apply sum_le. intros i Hi. rewrite expectation_scale.
    apply Rmult_le_compat_l; [left; apply E_pos|now apply excess_variance].
  - intros. pose proof (sqrt_lt_R0 s Clock). unfold expected, time_slope, curvatures, k, p.
    rewrite Rdiv_1. field. lra.
Qed.

Lemma second_order_range gain : in_cube n gain -> 0 <= Y gain <= 4 * most.
Proof.
  intros Cube. split.
  - apply sum_nonneg. intros. apply Rmult_le_pos; [left; apply E_pos|apply pow2_ge_0].
  - enough (Y gain <= S * 4) by (pose proof curvatures_bounded; lra).
    unfold S. rewrite <- sum_scale_r. apply sum_le. intros i Hi.
    apply Rmult_le_compat_l; [left; apply E_pos|].
    generalize (excess_range n p gain Simplex Cube i Hi).
    generalize (gain i - dot n p gain). clear. intros. nra.
Qed.

(** Step 5. The fall of step 1 pays for the mean of Y, and for Hoeffding's term. *)
Lemma fall_suffices : let u := ville_rate * k in
  u * rho * expectation mu Y + (2 * u * (rho * most)) ^ 2 / 2 <= u * (S + (H - n)).
Proof.
  intros u. destruct constants as (Rho & Most & Wide & Small), (ville_rate_range s Late) as [Rate Slow].
  assert (U : 0 < u) by now apply Rmult_lt_0_compat.
  assert (Mean : rho * expectation mu Y <= S + (H - n) - H / 6).
  { generalize second_order_mean curvatures_bounded. clear - Rho Small HH. intros. nra. }
  assert (Spread : 2 * u * (b * H) ^ 2 <= H / 6).
  { replace (2 * u * _) with (H / 6 * (ville_rate * (6 * b ^ 2 * H) / sqrt s)).
    - rewrite <- (Rmult_1_r (H / 6)) at 2. apply Rmult_le_compat_l; [lra|].
      apply Rle_div_l; [now apply sqrt_lt_R0|lra].
    - unfold u, k. field. now apply Rgt_not_eq, sqrt_lt_R0. }
  assert (Square : (rho * most) ^ 2 <= (b * H) ^ 2).
  { apply pow_incr. split; auto. apply Rmult_le_pos; lra. }
  apply (Rmult_le_compat_l (2 * u)) in Square; [|lra].
  replace (_ + _ / 2) with (u * (rho * expectation mu Y + 2 * u * (rho * most) ^ 2)) by field.
  apply Rmult_le_compat_l; lra.
Qed.

Lemma round_moment :
  expectation mu (fun gain => exp (ville_rate * deficit s (derivative_round n s x gain))) <=
  exp (ville_rate * (deficit s x + (S + (H - n)) * k)).
Proof.
  destruct constants as (Rho & Most & _), (ville_rate_range s Late) as [Rate _].
  pose (weight := ville_rate * k * rho). pose (radius := weight * (2 * most)).
  assert (Weight : 0 < weight) by (unfold weight; repeat (apply Rmult_lt_0_compat; auto); lra).
  apply Rle_trans with (expectation mu (fun gain => exp (ville_rate * deficit s x + weight * Y gain))).
  { apply (expectation_le Law). intros gain Cube. apply exp_le.
    pose proof (Rmult_le_compat_l _ _ _ (Rlt_le _ _ Rate) (regrets_move gain Cube)).
    unfold weight. lra. }
  eapply Rle_trans; [apply (expectation_exp Law _ (ville_rate * deficit s x + radius) radius)|].
  - apply Rmult_le_pos; lra.
  - intros gain Cube. pose proof (second_order_range gain Cube) as Range.
    unfold radius. clear - Weight Range. nra.
  - apply exp_le. rewrite expectation_plus, (expectation_const Law), expectation_scale.
    pose proof fall_suffices as Fall. cbv zeta in Fall. unfold radius, weight. lra.
Qed.
End Round.

Lemma supermartingale s x : tau <= s -> deficit s x <= 0 ->
  expectation mu (fun gain => exp (ville_rate * deficit (s + 1) (derivative_round n (s + 1) x gain)))
    <= exp (ville_rate * deficit s x).
Proof.
  intros Late Above. destruct (late_clock s Late) as [Clock _].
  pose proof (clock_advances s x Clock) as Advance.
  assert (Fall : 0 <= (sum n (curvatures (s + 1) x) + (H - n)) * / (2 * sqrt (s + 1))).
  { generalize (curvatures_nonneg (s + 1) x) (sqrt_lt_R0 (s + 1)). intros. apply div_nonneg; lra. }
  eapply Rle_trans; [apply round_moment; lra|].
  apply exp_le, Rmult_le_compat_l; [left; now apply (ville_rate_range s)|lra].
Qed.

(** Ville's inequality. *)
Lemma late_risk T : forall s x, tau <= s -> risk n mu L T s x <= exp (ville_rate * deficit s x).
Proof.
  induction T as [T Induction] using (well_founded_induction Wf_nat.lt_wf). intros s x Late.
  apply (risk_le Law); [left; apply exp_pos|]. intros Small.
  destruct (late_clock s Late) as [Clock _], (ville_rate_range s Late) as [Rate _].
  assert (Above : deficit s x <= 0).
  { rewrite <- exp_0 in Small. apply exp_lt_inv in Small. clear - Small Rate. nra. }
  split.
  - intros i Hi. apply Rle_trans with (Rmax (x i) 0); [apply Rmax_l|].
    apply Rle_div_l; [now apply sqrt_lt_R0|now apply scaled_bounded].
  - intros rest ->. eapply Rle_trans; [|now apply supermartingale].
    apply (expectation_le Law). intros. apply Induction; [lia|lra].
Qed.

(** If D starts at -share H sqrt tau, or below. *)
Lemma risk_from_tau share T x : deficit tau x <= - (share * H * sqrt tau) ->
  risk n mu L T tau x <= exp (- (share * tau) / (6 * b ^ 2)).
Proof.
  intros Start. eapply Rle_trans; [apply late_risk, Rle_refl|]. apply exp_le.
  destruct (late_clock tau (Rle_refl _)) as [Clock _], (ville_rate_range tau (Rle_refl _)) as [Rate _].
  eapply Rle_trans; [apply Rmult_le_compat_l, Start; lra|]. right. unfold ville_rate.
  rewrite <- (sqrt_sqrt tau) at 3 by lra. field. lra.
Qed.
End Late_rounds.

Theorem Independent_shifted_holds : Independent_shifted.
Proof.
  intros n mu tau T N Law L Tau. destruct (lambda_solves (3 * n - 1)) as [_ Solves]; [lra|].
  fold L in Solves. assert (HL : 1 <= L).
  { apply below_lambda; [lra|]. generalize (g_above 1) exp_le_3 (exp_le (1 ^ 2 / 2) 1). unfold E. lra. }
  replace (- tau) with (- (1 * tau)) by ring. apply risk_from_tau; auto; [lra|].
  unfold deficit. rewrite sum_const, phi_flat; lra.
Qed.
