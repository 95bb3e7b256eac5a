(** The ladder rule has a total gain along every path. We define it by Itô's formula. *)
From Experts Require Export LadderPaths.

(** A function whose slope is at most C / sqrt t has a primitive that starts at 0. *)
Lemma primitive_from_0 (f : R -> R) C : (forall t, 0 < t -> continuous f t /\ Rabs (f t) <= C / (2 * sqrt t)) ->
  exists D : R -> R, forall t, 0 < t -> is_derive D t (f t) /\ Rabs (D t) <= C * sqrt t.
Proof.
  intros Hf. pose (I := (fun t => RInt f 1 t) : R -> R).
  assert (Slope : forall t, 0 < t -> is_derive I t (f t)).
  { intros t T. apply (is_derive_RInt f I 1); [|now apply Hf]. apply for_positive; auto.
    intros. apply integrable; try lra. intros. now apply Hf. }
  assert (Pos : 0 <= C) by (destruct (Hf 1 Rlt_0_1) as [_ Le]; rewrite sqrt_1 in Le; pose proof (Rabs_pos (f 1)); lra).
  assert (Rises : forall sign s t, sign = 1 \/ sign = -1 -> 0 < s <= t -> C * sqrt s + sign * I s <= C * sqrt t + sign * I t).
  { intros sign s t Sign ST. apply (rises (fun t => C * sqrt t + sign * I t) (fun t => C / (2 * sqrt t) + sign * f t)); [lra| |]; intros u U.
    - apply (is_derive_plus (fun t => C * sqrt t)); [|apply is_derive_scal, Slope; lra].
      pose proof (sqrt_lt_R0 u ltac:(lra)). derive; try field; lra.
    - destruct (Hf u) as [_ Le]; [lra|]. apply Rabs_le_between in Le. destruct Sign; subst; lra. }
  assert (Apart : forall s t, 0 < s -> 0 < t -> I s - C * sqrt s <= I t + C * sqrt t).
  { intros s t ? ?. generalize (Rises 1 s t) (Rises (-1) t s) (Rmult_le_pos _ _ Pos (sqrt_pos s)) (Rmult_le_pos _ _ Pos (sqrt_pos t)). lra. }
  destruct (completeness (fun y => exists s, 0 < s /\ y = I s - C * sqrt s)) as (l & Upper & Least).
  { exists (I 1 + C * sqrt 1). intros y (s & ? & ->). apply Apart; lra. }
  { eexists. exists 1. split; [lra|reflexivity]. }
  exists (fun t => I t - l). intros t T. split.
  - eapply derive_eq; [exact (is_derive_minus _ _ _ _ _ (Slope t T) (fixed_derive l t))|]. apply Rminus_0_r.
  - assert (I t - C * sqrt t <= l) by (apply Upper; eauto).
    assert (l <= I t + C * sqrt t) by (apply Least; intros y (s & ? & ->); auto). apply Rabs_le. lra.
Qed.

Section Gain.
Context {n : nat} {prior : vector} {J : nat} (Prior : simplex n prior) (Some : (1 <= J)%nat).
Variable most : R.
Hypothesis Least : all i < n, exp (- most) <= prior i.

(** The slowest learner keeps the height near the best gain. *)
Lemma height_near_max theta V x : 0 < theta -> all i < n,
  x i <= height n prior J theta V x + (most + ln 2) / theta + theta * V / 2.
Proof.
  intros Pos i I. pose proof (height_above (n := n) (prior := prior) Some theta V x Pos 0%nat Some) as Above.
  unfold ladder_score in Above. simpl INR in Above. rewrite !Rplus_0_l, !Rmult_1_l in Above.
  pose proof (reach_itself Prior x i I _ (conj (exp_pos _) (Least i I))) as Reach.
  apply (soft_max_above Prior theta _ _ _ Pos) in Reach. rewrite ln_recip, ln_exp in Reach by apply exp_pos. lra.
Qed.

Lemma ladder_convex theta V x Sigma : 0 < theta -> correlation n Sigma ->
  0 <= pairing n (ladder_hessian (n := n) (prior := prior) (J := J) theta V x) Sigma.
Proof.
  intros Pos Corr. assert (Form : forall v, simplex n v -> Σ_(i < n) v i * dot n v (Sigma i) <= 1).
  { intros v Sv. apply (mean_le n v); auto. intros. apply mean_le; auto. intros. now apply (entries n). }
  unfold pairing. erewrite sum_ext by (intros i I; apply (ladder_hessian_times theta V x (Sigma i) i I)).
  rewrite sum_minus, sum_swap. apply -> Rminus_le_0. destruct (master_simplex (n := n) (prior := prior) Some theta V x) as [Q One].
  apply Rle_trans with (Σ_(k < J) master n prior J theta V x k * theta).
  - erewrite sum_ext by (intros; apply Rmult_assoc). rewrite sum_scale, sum_scale_r, One.
    pose proof (Form _ (ladder_simplex Prior Some theta V x)). nra.
  - apply sum_le. intros k K. rewrite sum_scale. apply Rmult_le_compat_l; auto.
    pose proof (hedge_simplex n prior ((k + 1) * theta) x Prior) as Sp. set (p := hedge _ _ _ _) in *.
    rewrite (sum_ext _ _ (fun i => (k + 1) * theta * p i - k * theta * (p i * dot n p (Sigma i))))
      by (intros; rewrite (diagonal n Sigma) by auto; ring).
    rewrite sum_minus, !sum_scale, (proj2 Sp). pose proof (Form p Sp). assert (0 <= k * theta) by (pose proof (pos_INR k); nra). nra.
Qed.

Variable b : R.
Hypothesis B : 0 < b.
Context {P : partitions} {G : path} {Sigma : R -> nat -> vector}.
Hypotheses (Shrinking : shrinking P) (Gains : expert_gains n P G Sigma).
Notation growth := (@ladder_drift n prior J b G Sigma).
Notation H t := (@path_height n prior J b t (G t)).
Let K := (most + ln 2) / b + b / 2.

Lemma height_above_gains t : 0 < t -> all i < n, G t i <= H t + K * sqrt t.
Proof.
  intros T i I. eapply Rle_trans; [apply (height_near_max _ t (G t) (theta_pos b B t T) i I)|]. right.
  unfold path_height, K. generalize (height n prior J (b / sqrt t) t (G t)). intros.
  destruct (as_square t T) as (s & ? & -> & ->). field. lra.
Qed.

(** With [ladder_drift_le], this makes the drift integrable at 0. *)
Lemma ladder_drift_ge t : 0 < t -> - ((K + J * b) / (2 * sqrt t)) <= growth t.
Proof.
  intros T. pose proof (theta_pos b B t T) as Pos. unfold ladder_drift, path_height_t, warmth.
  pose proof (ladder_convex _ t (G t) (Sigma t) Pos ltac:(apply Gains)).
  pose proof (mean_le n _ _ _ (ladder_simplex Prior Some (b / sqrt t) t (G t)) (height_above_gains t T)) as Mean.
  unfold path_height in Mean. set (m := mean_rate _ _ _ _ _ _). assert (0 <= m).
  { apply sum_nonneg. intros. apply Rmult_le_pos; [now apply master_simplex|left; now apply rung_pos]. }
  apply (Rmult_le_compat_r (/ (2 * t))) in Mean; [|left; apply Rinv_0_lt_compat; lra].
  assert (t * m / (2 * t) = m / 2) by (field; lra). pose proof (sqrt_lt_R0 t T).
  assert (K * sqrt t / (2 * t) = K / (2 * sqrt t)) by (destruct (as_square t T) as (s & ? & -> & ->); field; lra).
  assert (0 <= J * b / (2 * sqrt t)) by (pose proof (pos_INR J); apply div_nonneg; nra). lra.
Qed.

(** The gain is the height less the integral of the drift. Most of the work is its continuity at 0. *)
Lemma gain_exists : exists A, earns n P (ladder_path n prior J b G) G A.
Proof.
  pose (C := Rmax (K + J * b) (b / 2 + 1 / (3 * b))). destruct (primitive_from_0 growth C) as (D & HD).
  { intros t T. split; [now apply (ladder_drift_continuous Prior Some b B Gains)|].
    assert (Inv : 0 <= / (2 * sqrt t)) by (pose proof (sqrt_lt_R0 t T); left; apply Rinv_0_lt_compat; lra).
    apply Rabs_le. generalize (ladder_drift_ge t T) (ladder_drift_le Prior Some b B Gains t T)
      (Rmult_le_compat_r _ _ C Inv (Rmax_l _ _)) (Rmult_le_compat_r _ _ C Inv (Rmax_r _ _)). lra. }
  pose (A t := when t <= 0 then 0 else H t - D t).
  assert (Before : forall t, t <= 0 -> A t = 0) by (intros; unfold A; now destruct Rle_dec).
  assert (After : forall t, 0 < t -> A t = H t - D t) by (intros; unfold A; destruct Rle_dec; lra).
  assert (CA : forall t, continuous A t).
  { intros t. destruct (Rtotal_order t 0) as [Neg|[->|T]].
    - apply (continuous_ext_loc _ (fun _ => 0)); [|apply continuous_const].
      eapply filter_imp, (open_lt 0 t Neg). intros. symmetry. apply Before. lra.
    - apply filterlim_locally. intros [eps Eps]. assert (Third : 0 < eps / 3) by lra.
      pose proof (some_expert n prior Prior) as First.
      assert (Root : forall c, continuous (fun t => c * sqrt t) 0) by (intros; termwise; apply continuous_sqrt).
      assert (Near : nearby 0 (fun a _ => Rabs (A a) < eps)).
      { destruct Gains as (CG & G0 & _).
        given (nearby_left _ 0 _ (Root C) Third, nearby_left _ 0 _ (Root K) Third,
               nearby_all 0 n _ (fun i Hi => nearby_left _ 0 _ (CG i Hi 0) Third)).
        rewrite sqrt_0. intros a v _ Small_C Small_K Small_G. apply Rabs_def2 in Small_C, Small_K.
        destruct (Rle_lt_dec a 0) as [|T]; [now rewrite Before, Rabs_R0|]. rewrite After by auto.
        assert (Small : all i < n, - (eps / 3) < G a i < eps / 3).
        { intros i Hi. specialize (Small_G i Hi). rewrite G0 in Small_G by auto. apply Rabs_def2 in Small_G. lra. }
        assert (H a <= eps / 3) by (apply height_le_max; auto using theta_pos; [lra|]; intros; left; now apply Small).
        destruct (HD a T) as [_ Le]. apply Rabs_le_between in Le.
        apply Rabs_def1; generalize (height_above_gains a T 0%nat First) (Small 0%nat First); lra. }
      destruct Near as (d & Hd & Near). exists (mkposreal d Hd). intros a Close.
      change (Rabs (a - 0) < d) in Close. apply Rabs_def2 in Close. change (Rabs (A a - A 0) < eps).
      rewrite (Before 0), Rminus_0_r by lra. apply (Near a a); lra.
    - apply (continuous_if_same _ (fun t => H t - D t) t T); [intros; now rewrite After|].
      apply (along_minus (F := locally t) (fun t => H t) D).
      + exact (value_continuous (proj1 Gains) (ladder_smooth Prior Some b B) t T).
      + apply (ex_derive_continuous D). eexists. now apply HD. }
  exists A. split; [apply Before; lra|]. split; auto. intros u v UV.
  apply (sums_eq (sums_linear (-1) (telescopes Shrinking A u v UV (fun t _ => CA t))
                                   (ladder_sums Prior Some b B Shrinking Gains u v UV))); [intros; unfold riemann_error; ring|].
  replace (RInt growth u v) with (D v - D u); [rewrite !After by lra; ring|]. symmetry.
  apply is_RInt_unique, (is_RInt_derive D growth); rewrite Rmin_left by lra; intros;
    [apply HD|apply (ladder_drift_continuous Prior Some b B Gains)]; lra.
Qed.
End Gain.

Theorem Ladder_gain_exists_holds : Ladder_gain_exists.
Proof.
  intros n prior J b P G Sigma Prior Positive Some B Shrinking Gains.
  destruct (positive_prior n prior Positive) as (N & Large & Least).
  exact (gain_exists Prior Some _ (least_prior n prior N ltac:(lra) Least) b B Shrinking Gains).
Qed.
