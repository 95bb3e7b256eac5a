(** A continuous path whose quadratic variation is t: a sum of ever faster waves.

    Wave m has the height 1 / pace m, and goes from trough to crest in the time 1 / (pace m)^2. That
    is one cell of partition m. On such a cell the slower waves hardly move, and the faster ones are
    too low to matter. So the square of the increment is nearly the cell's length. *)
From Experts Require Export RiemannSums.

Fixpoint pace (m : nat) : nat := match m with O => 1%nat | S j => ((j + 3) * pace j)%nat end.
Definition wave j t := (1 - cos (PI * (pace j ^ 2 * t))) / (2 * pace j).
Definition waves m t := Σ_(j < m) wave j t.
Definition grids :=
  {| cells := fun m => (m * (pace m * pace m))%nat; point := fun m k => k / pace m ^ 2 |}.

Lemma pace_next j : INR (pace (S j)) = (j + 3) * pace j.
Proof. cbn [pace]. rewrite mult_INR, plus_INR. simpl. ring. Qed.

Lemma pace_large (m : nat) : 0 <= m /\ m + 1 <= pace m.
Proof.
  split; [apply pos_INR|]. induction m; [simpl; lra|].
  rewrite pace_next, S_INR. pose proof (pos_INR m). nra.
Qed.

Lemma eventually_above c : eventually (fun m : nat => c < m).
Proof. apply (is_lim_seq_spec INR p_infty), is_lim_seq_INR. Qed.

Lemma cell_length m k : point grids m (S k) - point grids m k = / pace m ^ 2.
Proof. destruct (pace_large m). cbn [point grids]. rewrite S_INR. field. lra. Qed.

Lemma cell_length_pos m : 0 < / pace m ^ 2.
Proof. destruct (pace_large m). apply Rinv_0_lt_compat. nra. Qed.

Lemma grids_shrinking : shrinking grids.
Proof.
  split; [|split].
  - intros. simpl. unfold Rdiv. ring.
  - intros. generalize (cell_length m k) (cell_length_pos m). lra.
  - intros T mesh Mesh. given (eventually_above T, eventually_above (/ mesh)). intros m Long Fine.
    destruct (pace_large m). split.
    + cbn [point cells grids]. rewrite !mult_INR. apply Rle_div_r; nra.
    + intros k _. enough (/ pace m ^ 2 < mesh) by (pose proof (cell_length m k); lra).
      pose proof (Rinv_0_lt_compat _ Mesh). assert (m <= pace m ^ 2) by nra.
      rewrite <- (Rinv_inv mesh). apply Rinv_lt_contravar; [apply Rmult_lt_0_compat|]; lra.
Qed.

(** * The sum converges, and is continuous *)

Lemma wave_range j t : 0 <= wave j t <= 1 / pace j.
Proof.
  destruct (pace_large j). pose proof (COS_bound (PI * (pace j ^ 2 * t))). split.
  - apply div_nonneg; lra.
  - apply Rle_div_l; [lra|]. replace (1 / _ * _) with 2 by (field; lra). lra.
Qed.

(** The intervals from [waves m t] to 2 / pace m above it are nested. *)
Lemma waves_nested t m k : (m <= k)%nat ->
  waves m t <= waves k t /\ waves k t + 2 / pace k <= waves m t + 2 / pace m.
Proof.
  induction 1 as [|k]; [lra|]. unfold waves in *. cbn [sum].
  destruct (pace_large k). pose proof (wave_range k t).
  enough (2 / pace (S k) <= 1 / pace k) by lra.
  rewrite pace_next. apply Rle_div_l; [nra|]. replace (_ * _) with (k + 3) by (field; lra). lra.
Qed.

Lemma waves_converge t : {w | forall m, waves m t <= w <= waves m t + 2 / pace m}.
Proof.
  pose (Values w := exists k, w = waves k t).
  assert (Bounded : forall m, is_upper_bound Values (waves m t + 2 / pace m)).
  { intros m w [k ->]. destruct (pace_large (max m k)). pose proof (div_nonneg 2 (pace (max m k))).
    generalize (waves_nested t _ _ (Nat.le_max_l m k)) (waves_nested t _ _ (Nat.le_max_r m k)). lra. }
  destruct (completeness Values (ex_intro _ _ (Bounded 0%nat))) as (w & Upper & Least).
  - now exists 0, 0%nat.
  - exists w. split; auto. apply Upper. now exists m.
Qed.

Definition rough t := proj1_sig (waves_converge t).

Lemma rough_near t m : waves m t <= rough t <= waves m t + 2 / pace m.
Proof. exact (proj2_sig (waves_converge t) m). Qed.

Lemma rough_continuous t : continuous rough t.
Proof.
  apply filterlim_locally. intros [eps Eps].
  destruct (filter_ex (F := eventually) _ (eventually_above (4 / eps))) as [m Late]. destruct (pace_large m).
  assert (2 / pace m < eps / 2) by (apply Rlt_div_l in Late; auto; apply Rlt_div_l; nra).
  assert (C : continuous (fun s => waves m s) t).
  { unfold waves. termwise. apply (ex_derive_continuous (wave i)). unfold wave. now derive. }
  eapply filter_imp; [|apply (along_close _ (eps / 2) C); lra].
  intros s Close. apply Rabs_def2 in Close. change (Rabs (rough s - rough t) < eps).
  generalize (rough_near s m) (rough_near t m). intros. apply Rabs_def1; lra.
Qed.

(** * Its increments *)

Lemma wave_slope j s t : s <= t ->
  - 2 * pace j * (t - s) <= wave j t - wave j s <= 2 * pace j * (t - s).
Proof.
  intros [ST| ->]; [|lra]. destruct (pace_large j).
  destruct (mean_value (wave j) (fun x => PI * sin (PI * (pace j ^ 2 * x)) / 2 * pace j) s t ST)
    as (x & -> & _).
  - unfold wave. set (r := INR (pace j)) in *. derive; auto. simpl. field. lra.
  - assert (- 2 <= PI * sin (PI * (pace j ^ 2 * x)) / 2 <= 2).
    { generalize (SIN_bound (PI * (pace j ^ 2 * x))) PI_4 PI_RGT_0. intros. split; nra. }
    split; repeat apply Rmult_le_compat_r; lra.
Qed.

Lemma waves_slope m s t : s <= t -> Rabs (waves m t - waves m s) <= 4 * pace m / (m + 2) * (t - s).
Proof.
  intros ST. induction m; [unfold waves; simpl; apply Rabs_le; lra|].
  unfold waves in *. cbn [sum]. destruct (pace_large m). apply Rabs_le_between in IHm.
  replace (4 * pace (S m) / _) with (4 * pace m) by (rewrite pace_next, S_INR; field; lra).
  assert (4 * pace m / (m + 2) <= 2 * pace m) by (apply Rle_div_l; nra).
  pose proof (wave_slope m s t ST). apply Rabs_le. nra.
Qed.

Lemma cos_whole (k : nat) : cos (PI * k) = 1 \/ cos (PI * k) = -1.
Proof.
  induction k; [simpl; rewrite Rmult_0_r, cos_0; lra|].
  rewrite S_INR, Rmult_plus_distr_l, Rmult_1_r, neg_cos. lra.
Qed.

Section Cell.
Variables m k : nat.
Let s := point grids m k.
Let t := point grids m (S k).
Let error := / (m + 2).

Lemma own_wave : wave m t - wave m s = cos (PI * k) / pace m.
Proof.
  destruct (pace_large m). unfold wave, s, t. cbn [point grids]. rewrite S_INR.
  set (r := INR (pace m)) in *.
  replace (PI * (r ^ 2 * ((k + 1) / r ^ 2))) with (PI * k + PI) by (field; lra).
  replace (r ^ 2 * (k / r ^ 2)) with (INR k) by (field; lra). rewrite neg_cos. field. lra.
Qed.

Lemma other_waves : - 6 * error <= (rough t - rough s) * pace m - cos (PI * k) <= 6 * error.
Proof.
  destruct (pace_large m). pose proof (cell_length m k : t - s = _) as Length.
  pose proof (waves_slope m s t ltac:(pose proof (cell_length_pos m); lra)) as Slower.
  replace (4 * _ / _ * _) with (4 * (error / pace m)) in Slower
    by (rewrite Length; unfold error; field; lra).
  apply Rabs_le_between in Slower.
  assert (Faster : 2 / pace (S m) <= 2 * (error / pace m)).
  { rewrite pace_next. replace (error / _) with (/ ((m + 2) * pace m)) by (unfold error; field; lra).
    apply Rmult_le_compat_l, Rinv_le_contravar; nra. }
  generalize (rough_near s (S m)) (rough_near t (S m)) own_wave. unfold waves in *. cbn [sum]. intros.
  assert (0 < / pace m) by (apply Rinv_0_lt_compat; lra).
  split; apply (Rmult_le_reg_r (/ pace m)); auto;
    rewrite Rmult_minus_distr_r, Rinv_r_simpl_l by lra; lra.
Qed.

Lemma rough_cell : (1 - 30 / (m + 2)) * (t - s) <= (rough t - rough s) * (rough t - rough s)
                                                <= (1 + 30 / (m + 2)) * (t - s).
Proof.
  destruct (pace_large m). pose proof other_waves as Others. pose proof (cell_length_pos m).
  assert (0 < error <= / 2) by (split; [apply Rinv_0_lt_compat|apply Rinv_le_contravar]; lra).
  set (z := _ * pace m - _) in Others. assert (z ^ 2 <= 18 * error) by nra.
  replace ((rough t - rough s) * (rough t - rough s)) with ((cos (PI * k) + z) ^ 2 * / pace m ^ 2)
    by (unfold z; field; lra).
  rewrite (cell_length m k : t - s = _). change (30 / (m + 2)) with (30 * error). clearbody z.
  split; apply Rmult_le_compat_r; try lra; destruct (cos_whole k) as [-> | ->]; nra.
Qed.
End Cell.

Lemma rough_variation a b : 0 < a <= b ->
  sums_to grids (fun s t => (rough t - rough s) * (rough t - rough s)) a b (b - a).
Proof.
  intros AB. pose proof (sums_time grids_shrinking a b AB) as Time.
  assert (Small : is_lim_seq (fun m : nat => 30 / (m + 2)) 0).
  { eapply is_lim_seq_div; [apply is_lim_seq_const| | |].
    - eapply is_lim_seq_plus; [apply is_lim_seq_INR|apply is_lim_seq_const|easy].
    - easy.
    - unfold is_Rbar_div, is_Rbar_mult. simpl. now rewrite Rmult_0_r. }
  pose (time := riemann_sum grids (fun s t => t - s) a b).
  apply (is_lim_seq_le_le (fun m : nat => (1 - 30 / (m + 2)) * time m) _
                          (fun m : nat => (1 + 30 / (m + 2)) * time m)).
  - intros m. unfold time, riemann_sum. rewrite <- !sum_scale.
    split; apply sum_le; intros k _; pose proof (rough_cell m k); repeat destruct Rle_dec; lra.
  - replace (b - a) with ((1 - 0) * (b - a)) by ring.
    apply is_lim_seq_mult'; auto. apply is_lim_seq_minus'; auto using is_lim_seq_const.
  - replace (b - a) with ((1 + 0) * (b - a)) by ring.
    apply is_lim_seq_mult'; auto. apply is_lim_seq_plus'; auto using is_lim_seq_const.
Qed.
