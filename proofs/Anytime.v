(** The conjecture of Section 5, with the clock started at 0: N.8.

    Against experts of mean 0, any player does well enough in the first tau rounds. One sum of
    exponential supermartingales, the [alarm], stays below 1 except with a small probability. While
    it does, regret is within its bound, and at round tau the potential is ready for Shifted.v. *)
From Coq Require Import FunctionalExtensionality.
From Experts Require Export Shifted.

(** The exponential supermartingale of a walk y at time t, tuned to reach k sqrt u at time u. *)
Definition bet k u t y := exp (k / sqrt u * y - (k / sqrt u) ^ 2 * t / 2).

Lemma bet_pos k u t y : 0 < bet k u t y.
Proof. apply exp_pos. Qed.

Lemma bet_start k u : bet k u 0 0 = 1.
Proof. rewrite <- exp_0. unfold bet. f_equal. generalize (k / sqrt u). intros. field. Qed.

Lemma bet_due k t y : 0 < t -> bet k t t y = exp (k * (y / sqrt t) - k ^ 2 / 2).
Proof. intros T. unfold bet. destruct (as_square t T) as (s & ? & -> & ->). f_equal. field. lra. Qed.

Lemma bet_small k t y : 0 < t -> 0 <= k -> bet k t t y < E k -> y <= k * sqrt t.
Proof.
  intros T K. rewrite bet_due by auto. intros Small. apply exp_lt_inv in Small.
  apply Rle_div_l; [now apply sqrt_lt_R0|]. nra.
Qed.

(** Bets on the whole numbers up to u cover every z up to u: take k = floor(max(z, 0)). *)
Lemma whole_bets_cover (K : nat) u c z : 0 <= u < K -> 0 <= c -> z <= u ->
  1 - G (z + c) <= 2 * exp (u * c + c ^ 2 / 2) * (Σ_(k < K) exp (k * z - k ^ 2 / 2)).
Proof.
  intros U C Z. pose proof (Rmax_l z 0). pose proof (Rmax_r z 0) as Y.
  pose proof (Rmax_lub z 0 u Z (proj1 U)). destruct (nfloor_ex _ Y) as [k Floor].
  assert (Same : k * z = k * Rmax z 0).
  { revert Floor. unfold Rmax. destruct Rle_dec; auto. intros.
    replace (INR k) with 0 by (pose proof (pos_INR k); lra). ring. }
  set (y := Rmax z 0) in *. apply Rle_trans with (E (y + c)).
  { generalize (G_falls (z + c) (y + c)) (g_le_G (y + c)) (g_above (y + c)). lra. }
  apply Rle_trans with (2 * exp (u * c + c ^ 2 / 2) * exp (k * z - k ^ 2 / 2)).
  - rewrite <- (exp_ln 2) at 1 by lra. rewrite <- !exp_plus. apply exp_le. pose proof ln_lt_2. nra.
  - apply Rmult_le_compat_l; [pose proof (exp_pos (u * c + c ^ 2 / 2)); lra|].
    apply (term_le_sum K (fun k => exp (k * z - k ^ 2 / 2))); [left; apply exp_pos|].
    apply INR_lt. lra.
Qed.

(** Why L has its 3. *)
Lemma room_for_three w : 0 <= w -> 4 * (w + 1) * E w <= 1 - g (w + 3).
Proof.
  intros W. pose proof (E_by_g (w + 3) ltac:(lra)) as Lower. pose proof (E_ge_1 w).
  replace (E (w + 3)) with (E w * (exp (1 / 4) ^ 18 * exp (3 * w))) in Lower
    by (unfold E; simpl; rewrite !Rmult_1_r, <- !exp_plus; f_equal; field).
  assert (Constant : (1 + 1 / 4) ^ 18 <= exp (1 / 4) ^ 18).
  { apply pow_incr. split; [lra|apply exp_ineq1_le]. }
  set (a := exp (1 / 4) ^ 18) in *. clearbody a.
  pose proof (cube_le_exp (3 * w) ltac:(lra)). pose proof (pow_le w 2 W). pose proof (pow_le w 3 W).
  assert (55 * (1 + 3 * w / 3) ^ 3 <= a * exp (3 * w)) by (apply Rmult_le_compat; lra).
  assert (4 * (w + 1) * (1 + (w + 3) ^ 2) + 1 <= a * exp (3 * w)) by lra.
  apply (Rmult_le_reg_l (1 + (w + 3) ^ 2)); nra.
Qed.

Section Early_rounds.
Variables (n : nat) (mu : law).
Hypotheses (N : 2 <= n) (Law : uncorrelated n mu) (Centred : centred n mu).

(** * Supermartingales *)

(** U is a function of the time, the experts' total gains and the player's. It is nonnegative, and
    does not rise on average, whatever the weights. *)
Definition fair (U : R -> vector -> R -> R) := forall t x a, 0 <= U t x a /\ forall p, simplex n p ->
  expectation mu (fun gain => U (t + 1) (fun i => x i + gain i) (a + dot n p gain)) <= U t x a.

Lemma fair_plus U U' : fair U -> fair U' -> fair (fun t x a => U t x a + U' t x a).
Proof.
  intros Fair Fair' t x a. destruct (Fair t x a), (Fair' t x a). split; [lra|].
  intros. rewrite expectation_plus. apply Rplus_le_compat; auto.
Qed.

Lemma fair_over c U : 0 < c -> fair U -> fair (fun t x a => / c * U t x a).
Proof.
  intros C Fair t x a. apply Rinv_0_lt_compat, Rlt_le in C. destruct (Fair t x a).
  split; [now apply Rmult_le_pos|]. intros. rewrite expectation_scale. apply Rmult_le_compat_l; auto.
Qed.

Lemma fair_sum m (U : nat -> R -> vector -> R -> R) :
  (all j < m, fair (U j)) -> fair (fun t x a => Σ_(j < m) U j t x a).
Proof.
  induction m; intros Fair; simpl; [|apply fair_plus; auto].
  split; [lra|]. intros. right. apply (expectation_const Law).
Qed.

Lemma bet_step k u t y (z : vector -> R) :
  (forall gain, in_cube n gain -> -1 <= z gain <= 1) -> expectation mu z = 0 ->
  expectation mu (fun gain => bet k u (t + 1) (y + z gain)) <= bet k u t y.
Proof.
  intros Range Mean. unfold bet. generalize (k / sqrt u). intros r.
  pose (centre := r * y - r ^ 2 * (t + 1) / 2).
  rewrite (expectation_ext mu _ (fun gain => exp (centre + r * z gain)))
    by (intros; unfold centre; f_equal; ring).
  eapply Rle_trans; [apply (expectation_exp Law _ centre (Rabs r) (Rabs_pos r))|].
  - intros gain Cube. specialize (Range gain Cube). unfold Rabs. destruct Rcase_abs; nra.
  - rewrite expectation_plus, (expectation_const Law), expectation_scale, Mean, pow2_abs.
    apply exp_le. unfold centre. lra.
Qed.

Lemma fair_expert k u : all i < n, fair (fun t x _ => bet k u t (x i)).
Proof.
  intros i Hi t x a. split; [left; apply bet_pos|]. intros.
  apply (bet_step k u t (x i) (fun gain => gain i)); auto.
Qed.

Lemma fair_player k u : fair (fun t _ a => bet k u t (- a)).
Proof.
  intros t x a. split; [left; apply bet_pos|]. intros p Simplex.
  rewrite (expectation_ext mu _ (fun gain => bet k u (t + 1) (- a + -1 * dot n p gain)))
    by (intros; f_equal; ring).
  apply bet_step.
  - intros gain Cube. enough (- (1) <= 0 - dot n p gain <= 1) by lra.
    apply excess_bound; auto. intros j Hj. specialize (Cube j Hj). lra.
  - unfold dot. rewrite expectation_scale, expectation_sum, sum_zero; [ring|].
    intros i Hi. rewrite expectation_scale, Centred by auto. ring.
Qed.

(** Ville's inequality for U up to round tau, and then a risk of at most [late]. *)
Lemma early_risk U L (tau : nat) late : fair U -> 0 <= late ->
  (forall (t : nat) x a, (1 <= t <= tau)%nat -> U t x a < 1 -> all i < n, x i - a <= L * sqrt t) ->
  (forall T x a, U tau x a < 1 -> risk n mu L T tau (fun i => x i - a) <= late) ->
  forall T (t : nat) x a, (t <= tau)%nat -> (t = 0%nat -> forall i, x i - a = 0) ->
    risk n mu L T t (fun i => x i - a) <= U t x a + late.
Proof.
  intros Fair Late Safe Afterwards T.
  induction T as [T Induction] using (well_founded_induction Wf_nat.lt_wf). intros t x a Early Start.
  destruct (Fair t x a) as [Nonneg Step]. destruct (Nat.eq_dec t tau) as [->|].
  { generalize (risk_le_1 Law L T tau (fun i => x i - a)) (Afterwards T x a). lra. }
  apply (risk_le Law); [lra|]. intros Small. split.
  - intros i Hi. destruct t; [|apply Safe; auto; [lia|lra]].
    rewrite Start by auto. simpl. rewrite sqrt_0. lra.
  - intros rest ->. unfold derivative_round. set (p := continuous_player _ _ _ _).
    assert (Simplex : simplex n p) by (apply continuous_simplex; pose proof (pos_INR t); lra).
    eapply Rle_trans; [|apply Rplus_le_compat_r, (Step p Simplex)].
    rewrite <- (expectation_const Law late), <- expectation_plus, <- S_INR.
    apply (expectation_le Law). intros gain _.
    eapply Rle_trans; [right|apply (Induction rest); [lia|lia|easy]].
    f_equal. extensionality i. ring.
Qed.

(** * The alarm *)

Variables (c : R) (tau K : nat).
Let u := sqrt (2 * ln n) + c.
Let L := u + c + 3.
Hypotheses (C : 0 <= c) (Whole : u < K <= u + 1) (Tau : (14 * L * (L ^ 2 + 2)) ^ 2 <= tau).

Let U_nonneg : 0 <= u. Proof. pose proof (sqrt_pos (2 * ln n)). unfold u. lra. Qed.
Let HL : 1 <= L. Proof. unfold L. lra. Qed.
Let Tau_pos : 0 < tau. Proof. exact (proj1 (late_clock L tau HL Tau tau (Rle_refl _))). Qed.
Let Bets : 0 < n * K. Proof. apply Rmult_lt_0_compat; lra. Qed.

(** Bets that some expert passes u sqrt j in round j, and that the player falls below -c sqrt j. *)
Let on_round (j : nat) t (x : vector) a := / n * (Σ_(i < n) bet u j t (x i)) + bet c j t (- a).
(** Bets on each expert's reaching each whole number of standard deviations, in round tau. *)
Let on_levels t (x : vector) := Σ_(i < n) Σ_(k < K) bet k tau t (x i).
Let alarm t x a := / E c * (Σ_(j < tau) on_round (S j) t x a + / (n * K) * on_levels t x).

Lemma on_round_fair j : fair (on_round j).
Proof.
  apply fair_plus; [|apply fair_player]. apply fair_over; [lra|].
  apply (fair_sum n (fun i t x _ => bet u j t (x i))), fair_expert.
Qed.

Lemma on_levels_fair : fair (fun t x _ => / (n * K) * on_levels t x).
Proof.
  apply fair_over; auto. apply (fair_sum n (fun i t x _ => Σ_(k < K) bet k tau t (x i))).
  intros i Hi. apply (fair_sum K (fun k t x _ => bet k tau t (x i))). intros. now apply fair_expert.
Qed.

Lemma alarm_fair : fair alarm.
Proof.
  apply fair_over; [apply E_pos|]. apply fair_plus; [|apply on_levels_fair].
  apply fair_sum. intros. apply on_round_fair.
Qed.

Lemma alarm_start : alarm 0 (fun _ => 0) 0 = (2 * tau + 1) * exp (- (c ^ 2 / 2)).
Proof.
  unfold alarm, on_levels. rewrite (sum_ext tau _ (fun _ => 2)).
  - rewrite (sum_ext K _ (fun _ => 1)), !sum_const, exp_Ropp by auto using bet_start.
    fold (E c). pose proof (E_pos c). field. lra.
  - intros. unfold on_round. rewrite sum_const, Ropp_0, !bet_start. field. lra.
Qed.

Lemma union_bound : n * E c <= E u.
Proof.
  pose proof (ln_nonneg n ltac:(lra)). unfold u.
  destruct (root (2 * ln n)) as (s & ? & -> & Square); [lra|].
  rewrite <- (exp_ln n) by lra. unfold E. rewrite <- exp_plus. apply exp_le.
  clear - Square C H0. nra.
Qed.

(** * While it is quiet *)

Lemma each_part_small (t : nat) x a : (1 <= t <= tau)%nat -> alarm t x a < 1 ->
  on_round t t x a < E c /\ / (n * K) * on_levels t x < E c.
Proof.
  intros Round Quiet. unfold alarm in Quiet. rewrite Rmult_comm in Quiet.
  apply Rlt_div_l in Quiet; [|apply E_pos].
  pose proof (term_le_sum tau (fun j => on_round (S j) t x a)
                (fun j _ => proj1 (on_round_fair _ t x a)) (pred t) ltac:(lia)) as Term.
  cbv beta in Term. replace (S (pred t)) with t in Term by lia.
  generalize (proj1 (on_round_fair t t x a)) (proj1 (on_levels_fair t x a)). lra.
Qed.

Lemma gains_small (t : nat) x a : (1 <= t <= tau)%nat -> alarm t x a < 1 ->
  - a <= c * sqrt t /\ all i < n, x i <= u * sqrt t.
Proof.
  intros Round Quiet. destruct (each_part_small t x a Round Quiet) as [Small _].
  assert (T : 0 < t) by (apply lt_0_INR; lia). unfold on_round in Small. rewrite Rmult_comm in Small.
  assert (Each : all i < n, 0 <= bet u t t (x i)) by (left; apply bet_pos).
  pose proof (div_nonneg _ n (sum_nonneg _ _ Each) ltac:(lra)). pose proof (bet_pos c t t (- a)).
  split; [apply bet_small; auto; lra|]. intros i Hi. apply bet_small; auto.
  assert (Mean : (Σ_(i < n) bet u t t (x i)) / n < E c) by lra. apply Rlt_div_l in Mean; [|lra].
  generalize (term_le_sum n _ Each i Hi) union_bound. lra.
Qed.

Lemma last_round : (1 <= tau <= tau)%nat.
Proof. split; [exact (has_first _ Tau_pos)|auto]. Qed.

Lemma levels_small x a : alarm tau x a < 1 -> on_levels tau x <= (u + 1) * E u.
Proof.
  intros Quiet. destruct (each_part_small tau x a last_round Quiet) as [_ Small].
  rewrite Rmult_comm in Small. apply Rlt_div_l in Small; auto.
  enough (K * (n * E c) <= (u + 1) * E u) by lra.
  apply Rmult_le_compat; auto using union_bound; try lra.
  apply Rmult_le_pos; [lra|left; apply E_pos].
Qed.

Lemma barrier_far : 3 * n <= 1 - g L /\ 4 * (u + 1) * E (u + c) <= 1 - g L.
Proof.
  pose proof (room_for_three (u + c) ltac:(lra)) as Room. fold L in Room.
  assert (Rises : E u <= E (u + c)) by (apply E_le, pow_incr; lra).
  assert (Many : n <= E u) by (generalize union_bound (E_ge_1 c); clear - N; nra).
  assert (0 <= u * E (u + c) /\ 0 <= c * E (u + c)) by (split; apply Rmult_le_pos; lra). lra.
Qed.

Lemma ready_at_tau x a : alarm tau x a < 1 ->
  deficit n L tau (fun i => x i - a) <= - (1 / 2 * (1 - g L) * sqrt tau).
Proof.
  intros Quiet. destruct (gains_small tau x a last_round Quiet) as [Player Experts].
  pose proof (sqrt_lt_R0 _ Tau_pos) as Root. apply Rle_div_l in Player; auto.
  pose (factor := exp (u * c + c ^ 2 / 2)). pose proof (exp_pos _ : 0 < factor).
  assert (Heights : Σ_(i < n) (1 - G ((x i - a) / sqrt tau)) <= 2 * factor * on_levels tau x).
  { unfold on_levels. rewrite <- sum_scale. apply sum_le. intros i Hi.
    specialize (Experts i Hi). apply Rle_div_l in Experts; auto.
    rewrite (sum_ext K _ _ (fun k _ => bet_due k tau (x i) Tau_pos)).
    eapply Rle_trans; [|apply whole_bets_cover; auto; lra].
    pose proof (G_falls ((x i - a) / sqrt tau) (x i / sqrt tau + c)). lra. }
  assert (Half : 2 * factor * on_levels tau x <= (1 - g L) / 2).
  { destruct barrier_far as [_ Far].
    replace (E (u + c)) with (factor * E u) in Far
      by (unfold E, factor; rewrite <- exp_plus; f_equal; field).
    pose proof (Rmult_le_compat_l factor _ _ ltac:(lra) (levels_small x a Quiet)). lra. }
  unfold deficit. rewrite (sum_ext _ _ _ (fun i _ => phi_sqrt tau (x i - a) Tau_pos)), sum_scale.
  rewrite sum_minus, sum_const in Heights. clear - Heights Half Root. nra.
Qed.

Lemma anytime_risk T : risk n mu L T 0 (fun _ => 0) <=
  (2 * tau + 1) * exp (- (c ^ 2 / 2)) + exp (- (1 / 2 * tau) / (6 * (L ^ 2 + 2) ^ 2)).
Proof.
  rewrite <- alarm_start.
  replace (risk n mu L T 0 _) with (risk n mu L T 0%nat (fun _ => 0 - 0))
    by (f_equal; extensionality i; ring).
  apply (early_risk alarm L tau _ alarm_fair) with (t := 0%nat) (x := fun _ => 0).
  - left. apply exp_pos.
  - intros t x a Round Quiet i Hi. destruct (gains_small t x a Round Quiet) as [? Experts].
    generalize (Experts i Hi) (sqrt_pos t). unfold L. lra.
  - intros rest x a Quiet. apply risk_from_tau; auto using ready_at_tau. apply barrier_far.
  - lia.
  - intros. ring.
Qed.
End Early_rounds.

Theorem Independent_anytime_holds : Independent_anytime.
Proof.
  intros n mu c tau T N Law Centred C. cbv zeta.
  replace (sqrt (2 * ln n) + 2 * c + 3) with (sqrt (2 * ln n) + c + c + 3) by ring. intros Tau.
  destruct (nfloor_ex (sqrt (2 * ln n) + c)) as [k Floor]; [pose proof (sqrt_pos (2 * ln n)); lra|].
  eapply Rle_trans; [apply (anytime_risk n mu N Law Centred c tau (S k)); auto; rewrite S_INR; lra|].
  right. do 2 f_equal. generalize (sqrt (2 * ln n) + c + c + 3). intros L. field. nra.
Qed.
