(** Continuous multiplicative weights, for every path: Lemma 3.2 and Theorem 3.4. *)
From Experts Require Export Ito LogSumExp.

Section Game.
Context {n : nat} {P : partitions} {G : path} {Sigma : R -> nat -> vector} {eta : R -> R}.
Hypotheses (N : 0 < n) (Shrinking : shrinking P) (Gains : expert_gains n P G Sigma).
Hypothesis Rate : smooth_rate eta.

Notation growth := (mwu_drift n eta G Sigma).
Let Smooth := LSE_smooth n eta N Rate.

Lemma mwu_drift_continuous t : 0 < t -> continuous growth t.
Proof.
  intros T. eapply (continuous_if_same _ _ t T); [intros; symmetry; now apply mwu_drift_is|].
  apply (drift_continuous (proj1 Gains) Smooth); auto. exact (covariance_continuous Gains t).
Qed.

(** Itô's formula for LogSumExp. *)
Lemma mwu_sums a b : 0 < a <= b ->
  sums_to P (fun s t => dot n (mwu_player n eta G s) (increment G s t)) a b
    (LSE n eta b (G b) - LSE n eta a (G a) - RInt growth a b).
Proof.
  intros AB. eapply sums_eq; [| |reflexivity].
  - apply (ito_integral Shrinking (proj1 Gains) Smooth growth a b AB mwu_drift_continuous).
    intros t T. rewrite mwu_drift_is by auto.
    apply (remainder_rate_from_brackets Shrinking (proj1 Gains) Smooth); auto.
    exact (gain_rate Gains T).
  - intros s t ?. apply sum_ext. intros. unfold mwu_player.
    rewrite gradient_is; auto. apply Rate. lra.
Qed.

Context {A : R -> R}.
Hypothesis Earns : earns n P (mwu_player n eta G) G A.

(** The potential, less the player's gain. It is above every regret, and grows by the drift. *)
Let lead t := LSE n eta t (G t) - A t.

Lemma regret_le_lead t : 0 < t -> all i < n, path_regret G A t i <= lead t.
Proof. intros T i Hi. apply Rplus_le_compat_r, above_gains; auto. now apply Rate. Qed.

Lemma lead_grows a b : 0 < a <= b -> RInt growth a b = lead b - lead a :> R.
Proof.
  intros AB. destruct Earns as (_ & CA & Errors).
  assert (Gain : sums_to P (fun s t => dot n (mwu_player n eta G s) (increment G s t)) a b (A b - A a)).
  { apply (sums_eq (sums_linear (-1) (telescopes Shrinking A a b AB (fun t _ => CA t)) (Errors a b AB)));
      intros; unfold riemann_error; ring. }
  pose proof (sums_unique Gain (mwu_sums a b AB)). unfold lead. lra.
Qed.

(** Near time 0 the gains are small, whatever the rate does. *)
Lemma lead_starts T eps : 0 < T -> 0 < eps ->
  at_right 0 (fun a => 0 < a <= T /\ Rabs (lead a - LSE n eta a (fun _ => 0)) <= 2 * eps).
Proof.
  intros HT Eps. destruct Gains as (CG & G0 & _), Earns as (A0 & CA & _).
  assert (Near : nearby 0 (fun a _ => 0 < a ->
    0 < a <= T /\ Rabs (lead a - LSE n eta a (fun _ => 0)) <= 2 * eps)).
  { given (nearby_within 0 T HT, nearby_left A 0 eps (CA 0) Eps,
           nearby_all 0 n _ (fun i Hi => nearby_left _ 0 eps (CG i Hi 0) Eps)).
    intros a v ? ? Small_A Small_G Positive. split; [lra|]. apply Rabs_def2 in Small_A.
    assert (Small : all i < n, - eps < G a i < eps).
    { intros i Hi. specialize (Small_G i Hi). rewrite G0 in Small_G by auto.
      apply Rabs_def2 in Small_G. lra. }
    pose proof (fun x y => LSE_shift n eta a x y eps N (proj1 (Rate a Positive))) as Shift.
    lapply (Shift (G a) (fun _ => 0)); [|intros i Hi; specialize (Small i Hi); lra].
    lapply (Shift (fun _ => 0) (G a)); [|intros i Hi; specialize (Small i Hi); lra].
    intros. unfold lead. apply Rabs_le. lra. }
  destruct Near as (d & D & Near). exists (mkposreal d D). intros a Close.
  change (Rabs (a - 0) < d) in Close. apply Rabs_def2 in Close. apply (Near a a); lra.
Qed.

Lemma regret_by_drift start T : limit_at_0 (fun t => LSE n eta t (fun _ => 0)) start -> 0 < T ->
  exists integral, limit_at_0 (fun a => RInt growth a T) integral /\
    all i < n, path_regret G A T i <= start + integral.
Proof.
  intros Start HT. exists (lead T - start). split.
  - apply filterlim_locally. intros [eps Eps]. assert (Third : 0 < eps / 3) by lra.
    pose proof (Start _ (locally_ball _ (mkposreal _ Third))) as Converges. unfold filtermap in Converges.
    eapply filter_imp; [|exact (filter_and _ _ (lead_starts T _ HT Third) Converges)].
    intros a [[AT Near] Close]. change (Rabs (LSE n eta a (fun _ => 0) - start) < eps / 3) in Close.
    change (Rabs (RInt growth a T - (lead T - start)) < eps). rewrite lead_grows by auto.
    apply Rabs_le_between in Near. apply Rabs_def2 in Close. apply Rabs_def1; lra.
  - intros i Hi. pose proof (regret_le_lead T HT i Hi). lra.
Qed.

(** Regret is below any function that starts above ln n / eta, and rises as fast as the drift. *)
Lemma mwu_bound (bound slope : R -> R) T : 0 < T ->
  (forall t, 0 < t -> is_derive bound t (slope t) /\ ex_derive slope t) ->
  (forall t, 0 < t -> ln n / eta t <= bound t /\ d_t (LSE n eta) t (G t) + eta t / 2 <= slope t) ->
  all i < n, path_regret G A T i <= bound T.
Proof.
  intros HT Slope Above i Hi. apply le_epsilon. intros eps Eps.
  destruct (filter_ex (F := at_right 0) _ (lead_starts T (eps / 2) HT ltac:(lra)))
    as (a & AT & Near).
  rewrite at_zero in Near. apply Rabs_le_between in Near.
  assert (Rise : is_RInt slope a T (bound T - bound a)).
  { apply (is_RInt_derive bound slope); rewrite Rmin_left by lra; intros;
      [|apply (ex_derive_continuous slope)]; apply Slope; lra. }
  assert (Slower : RInt growth a T <= bound T - bound a).
  { apply (is_RInt_le growth slope a T); auto; [lra| |].
    - apply integrable; auto using mwu_drift_continuous. lra.
    - intros t ?. destruct (Above t) as [_ ?]; [lra|]. unfold mwu_drift.
      destruct (Lemma_B_1_holds n eta (Sigma t) t (G t) N) as [? _]; [apply Rate; lra|apply Gains|lra]. }
  rewrite lead_grows in Slower by auto.
  generalize (regret_le_lead T HT i Hi) (Above a (proj1 AT)). lra.
Qed.
End Game.

Theorem Lemma_3_2_for_every_path_holds : Lemma_3_2_for_every_path.
Proof.
  intros n P G Sigma eta A start T N Shrinking Gains Rate Earns Start HT. split.
  - intros a ?. eexists. apply integrable; try lra. exact (mwu_drift_continuous N Gains Rate).
  - now apply (regret_by_drift N Shrinking Gains Rate Earns).
Qed.

Lemma constant_is_usual c : 0 < c -> usual_rate (fun _ => c).
Proof. exists c. auto. Qed.

Section Rates.
Context {n : nat} {P : partitions} {G : path} {Sigma : R -> nat -> vector} {A : R -> R}.
Hypotheses (N : 2 <= n) (Shrinking : shrinking P) (Gains : expert_gains n P G Sigma).

Let Some_expert : 0 < n. Proof. lra. Qed.
Let Log_positive : 0 < ln n. Proof. rewrite <- ln_1. apply ln_increasing; lra. Qed.

Lemma fixed_time_regret T : 0 < T -> earns n P (mwu_player n (fun _ => sqrt (2 * ln n / T)) G) G A ->
  all i < n, path_regret G A T i <= sqrt (2 * T * ln n).
Proof.
  intros HT. destruct (as_square (2 * ln n / T)) as (c & C & -> & Square).
  { apply Rdiv_lt_0_compat; lra. }
  assert (Log : ln n = T * c ^ 2 / 2) by (rewrite <- Square; field; lra).
  rewrite (sqrt_is _ (T * c / 2 + c / 2 * T)) by nra. intros Earns.
  apply (mwu_bound Some_expert Shrinking Gains (usual_is_smooth _ (constant_is_usual c C)) Earns
           (fun t => T * c / 2 + c / 2 * t) (fun _ => c / 2) T HT); intros t ?; split.
  - derive; auto. ring.
  - now derive.
  - replace (ln n / c) with (T * c / 2) by (rewrite Log; field; lra). nra.
  - unfold d_t. erewrite is_derive_unique by now apply (constant_rate n _ c). lra.
Qed.

Lemma anytime_regret T : 0 < T -> earns n P (mwu_player n (fun t => sqrt (ln n / t)) G) G A ->
  all i < n, path_regret G A T i <= 2 * sqrt (T * ln n).
Proof.
  intros HT Earns. destruct (as_square _ Log_positive) as (c & C & Root & Square).
  rewrite sqrt_mult_alt, Root by lra.
  assert (Decays : forall t, 0 < t -> sqrt (ln n / t) = c / sqrt t).
  { intros. now rewrite sqrt_div_alt, Root. }
  assert (Usual : usual_rate (fun t => sqrt (ln n / t))) by (exists c; auto).
  apply (mwu_bound Some_expert Shrinking Gains (usual_is_smooth _ Usual) Earns
           (fun t => 2 * (sqrt t * c)) (fun t => c / sqrt t) T HT); intros t Ht.
  - pose proof (sqrt_lt_R0 t Ht). split; derive; try field; lra.
  - destruct (Lemma_B_2_holds n _ t (G t) Some_expert Usual Ht) as [Time _]. revert Time.
    generalize (d_t (LSE n (fun t => sqrt (ln n / t))) t (G t)). intros dt.
    rewrite Decays, Square by auto. destruct (as_square t Ht) as (s & ? & -> & ->).
    replace (c ^ 2 / (c / s)) with (s * c) by (field; lra).
    replace (c ^ 2 / _) with (c / s / 2) by (field; lra). nra.
Qed.
End Rates.

Theorem Theorem_3_4_for_every_path_holds : Theorem_3_4_for_every_path.
Proof.
  intros n P G Sigma A T N Shrinking Gains HT i Hi. split; intros.
  - now apply (fixed_time_regret N Shrinking Gains).
  - now apply (anytime_regret N Shrinking Gains).
Qed.
