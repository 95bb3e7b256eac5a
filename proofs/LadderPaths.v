(** The ladder rule in continuous time, for every path and every covariance. *)
From Experts Require Export Ladder Ito.

Section Joint.
Context {S : Type} {F : (S -> Prop) -> Prop} {Is_filter : Filter F} {z : S}.
Notation cont := (continuous_along F z).
Context {n : nat} {a : vector} (M : masses n a) (u : S -> R) (x : S -> vector).
Hypotheses (Cu : cont u) (Cx : all i < n, cont (fun y => x y i)).

Lemma term_along : all i < n, cont (fun y => a i * exp (u y * x y i)).
Proof.
  intros. apply along_mult; [apply along_const|]. apply (along_smooth exp); [|now derive]. apply along_mult; auto.
Qed.

Lemma hedge_along : all i < n, cont (fun y => hedge n a (u y) (x y) i).
Proof.
  intros. apply along_div; [now apply term_along|apply along_sum, term_along|now apply Rgt_not_eq, total_pos].
Qed.

Lemma soft_max_along : 0 < u z -> cont (fun y => soft_max n a (u y) (x y)).
Proof.
  intros. apply along_div; auto; [|lra]. apply (along_comp ln (fun y => tilted n a (u y) (x y))).
  - apply along_sum, term_along.
  - now apply continuous_ln, total_pos.
Qed.
End Joint.

(** Like [termwise], but it stops at each part that is already known to be continuous. *)
Ltac by_terms := cbv beta; first [solve [auto] | lazymatch goal with
  | |- continuous_along _ _ (fun _ => ?c) => apply along_const
  | |- continuous_along _ _ (fun y => @?f y - @?g y) => apply (along_minus f g); by_terms
  | |- continuous_along _ _ (fun y => @?f y * @?g y) => apply (along_mult f g); by_terms
  | |- continuous_along _ _ (fun y => @?f y / 2) => apply (along_mult f (fun _ => / 2)); by_terms
  | |- continuous_along _ _ (fun y => sum ?n (@?f y)) => apply (along_sum n f); intros; by_terms
  end].

Section Smooth.
Context {n : nat} {prior : vector} {J : nat} (Prior : simplex n prior) (Some : (1 <= J)%nat).
Let Mp := simplex_masses n prior Prior.
Let Mw := ladder_masses J Some.
Notation learner theta x k := (hedge n prior ((INR k + 1) * theta) x).

Definition ladder_hessian theta V x i j :=
  Σ_(k < J) master n prior J theta V x k * (learner theta x k i * ((k + 1) * theta * e i j - k * theta * learner theta x k j))
  - theta * ladder n prior J theta V x i * ladder n prior J theta V x j.

Lemma ladder_hessian_times theta V x v : all i < n, dot n (ladder_hessian theta V x i) v =
  Σ_(k < J) master n prior J theta V x k * (learner theta x k i * ((k + 1) * theta * v i - k * theta * dot n (learner theta x k) v))
  - theta * ladder n prior J theta V x i * dot n (ladder n prior J theta V x) v.
Proof.
  intros i I. unfold dot, ladder_hessian. erewrite sum_ext by (intros; rewrite Rmult_minus_distr_r, <- sum_scale_r; reflexivity).
  rewrite sum_minus. f_equal; [|rewrite <- sum_scale; apply sum_ext; intros; ring].
  rewrite sum_swap. apply sum_ext. intros k _. rewrite <- (sum_e n v i I), <- !sum_scale, <- sum_minus, <- !sum_scale.
  apply sum_ext. intros. ring.
Qed.

(** The master adds no variance of its own. *)
Lemma ladder_curvature theta V x Sigma : 0 < theta -> correlation n Sigma ->
  pairing n (ladder_hessian theta V x) Sigma <= mean_rate n prior J theta V x.
Proof.
  intros Pos Corr. assert (Form : forall v, 0 <= Σ_(i < n) v i * dot n v (Sigma i)).
  { intros v. eapply Rle_trans; [apply (form_nonneg n Sigma v Corr)|]. apply sum_le. intros.
    unfold dot. rewrite <- sum_scale. apply sum_le. intros. lra. }
  unfold pairing. erewrite sum_ext by (intros i I; apply (ladder_hessian_times theta V x (Sigma i) i I)).
  rewrite sum_minus, sum_swap. apply Rle_minus_l. rewrite <- (Rplus_0_r (sum J _)). apply Rplus_le_compat.
  - apply sum_le. intros k K. rewrite sum_scale. apply Rmult_le_compat_l; [now apply master_simplex|].
    rewrite (sum_ext _ _ (fun i => (k + 1) * theta * learner theta x k i
                                   - k * theta * (learner theta x k i * dot n (learner theta x k) (Sigma i))))
      by (intros; rewrite (diagonal n Sigma) by auto; ring).
    rewrite sum_minus, !sum_scale, (proj2 (hedge_simplex _ _ _ _ Prior)).
    pose proof (Form (learner theta x k)). assert (0 <= k * theta) by (pose proof (pos_INR k); nra). nra.
  - erewrite sum_ext by (intros; apply Rmult_assoc). rewrite sum_scale. apply Rmult_le_pos, Form. lra.
Qed.

Lemma ray_derive x v h : all i < n, is_derive (fun s => ray x v s i) h (v i).
Proof. intros i _. unfold ray. generalize (x i) (v i). derive; auto. ring. Qed.

(** [ladder_hessian] is the derivative of the weights. *)
Lemma ladder_on_ray theta V x v h : 0 < theta -> all i < n,
  is_derive (fun s => ladder n prior J theta V (ray x v s) i) h (dot n (ladder_hessian theta V (ray x v h) i) v).
Proof.
  intros Pos i I. rewrite ladder_hessian_times by auto. set (y := ray x v h).
  assert (Score : all k < J, is_derive (fun s => ladder_score n prior theta V (ray x v s) k) h (dot n (learner theta y k) v)).
  { intros k _. eapply derive_eq; [exact (score_derive Prior (fixed_derive theta h) (fixed_derive V h) Pos (ray_derive x v h) k)|].
    fold y. unfold Rdiv. ring. }
  eapply derive_eq.
  - apply (derive_sum J (fun k s => master n prior J theta V (ray x v s) k * learner theta (ray x v s) k i)). intros k K.
    apply (is_derive_mult (fun s => master n prior J theta V (ray x v s) k) (fun s => learner theta (ray x v s) k i));
      [exact (hedge_derive Mw (fixed_derive theta h) Score eq_refl k K)
      |exact (hedge_derive Mp (fixed_derive ((k + 1) * theta) h) (ray_derive x v h) eq_refl i I)|apply Rmult_comm].
  - fold y. rewrite ladder_mean. set (m := Σ_(k < J) master n prior J theta V y k * dot n (learner theta y k) v).
    unfold ladder. rewrite <- sum_scale, <- sum_scale_r, <- sum_minus. apply sum_ext. intros k _.
    change (dot J _ _) with m. change (hedge J _ _ _ k) with (master n prior J theta V y k). unfold plus, mult. simpl. ring.
Qed.

Variable b : R.
Hypothesis B : 0 < b.

Definition path_height t := height n prior J (b / sqrt t) t.
Definition path_height_t t x := - warmth n prior J (b / sqrt t) t x / (2 * t) - mean_rate n prior J (b / sqrt t) t x / 2.

Lemma theta_pos t : 0 < t -> 0 < b / sqrt t.
Proof. intros. apply Rdiv_lt_0_compat; auto using sqrt_lt_R0. Qed.

Lemma theta_derive t : 0 < t -> is_derive (fun s => b / sqrt s) t (- (b / sqrt t) / (2 * t)).
Proof.
  intros T. pose proof (sqrt_lt_R0 t T). derive; [lra|]. destruct (as_square t T) as (s & ? & -> & ->). field. lra.
Qed.

(** The height meets the hypotheses of Itô's formula, and its gradient is the rule. *)
Lemma ladder_smooth : smooth n path_height path_height_t
  (fun t => ladder n prior J (b / sqrt t) t) (fun t => ladder_hessian (b / sqrt t) t).
Proof.
  intros t x T. pose proof (theta_pos t T) as Pos. pose proof (sqrt_lt_R0 t T).
  pose proof (state_time n t x) as Time. pose proof (state_entry n t x) as Entry.
  assert (Theta : at_state n t x (fun z => b / sqrt (fst z))).
  { apply (along_smooth (fun s => b / sqrt s)); auto. eexists. now apply theta_derive. }
  assert (Eta : forall k : nat, at_state n t x (fun z => (k + 1) * (b / sqrt (fst z))))
    by (intros; apply along_mult; auto; apply along_const).
  assert (Learner : forall k : nat, all i < n, at_state n t x (fun z => learner (b / sqrt (fst z)) (snd z) k i))
    by (intros k; exact (hedge_along Mp _ _ (Eta k) Entry)).
  assert (Score : all k < J, at_state n t x (fun z => ladder_score n prior (b / sqrt (fst z)) (fst z) (snd z) k)).
  { intros k _. pose proof (soft_max_along Mp _ _ (Eta k) Entry (rung_pos k _ Pos)). unfold ladder_score. by_terms. }
  pose proof (hedge_along Mw _ _ Theta Score) as Master. pose proof (soft_max_along Mw _ _ Theta Score Pos) as Height.
  conjuncts; intros; try apply jointly.
  - eapply derive_eq; [exact (height_derive Prior Some (theta_derive t T) (is_derive_id t) Pos (fun i _ => fixed_derive (x i) t))|].
    unfold dot. rewrite sum_zero by (intros; ring). change (fun i => x i) with x. unfold path_height_t, one. simpl. field. lra.
  - eapply derive_eq; [exact (height_derive Prior Some (fixed_derive (b / sqrt t) h) (fixed_derive t h) Pos (ray_derive x v h))|].
    unfold Rdiv. ring.
  - now apply ladder_on_ray.
  - exact Height.
  - unfold path_height_t. apply along_minus; [apply along_div; [apply (along_smooth Ropp); [|now derive]| |simpl; lra]|];
      unfold warmth, mean_rate, dot, ladder, master; by_terms.
  - unfold ladder. by_terms.
  - unfold ladder_hessian, ladder, master. by_terms.
Qed.

Context {P : partitions} {G : path} {Sigma : R -> nat -> vector}.
Hypotheses (Shrinking : shrinking P) (Gains : expert_gains n P G Sigma).

Definition ladder_drift t := path_height_t t (G t) + 1 / 2 * pairing n (ladder_hessian (b / sqrt t) t (G t)) (Sigma t).

Lemma ladder_drift_continuous t : 0 < t -> continuous ladder_drift t.
Proof. intros T. exact (drift_continuous (proj1 Gains) ladder_smooth Sigma t T (covariance_continuous Gains t)). Qed.

(** The costs cancel the curvature, which leaves only the cooling. *)
Lemma ladder_drift_le t : 0 < t -> ladder_drift t <= (b / 2 + 1 / (3 * b)) / (2 * sqrt t).
Proof.
  intros T. pose proof (theta_pos t T) as Pos. unfold ladder_drift, path_height_t.
  pose proof (ladder_curvature _ t (G t) (Sigma t) Pos ltac:(apply Gains)).
  pose proof (cooling_is_cheap Prior Some _ t (G t) Pos) as Cool. set (w := warmth _ _ _ _ _ _) in *.
  enough (- w / (2 * t) <= (b / 2 + 1 / (3 * b)) / (2 * sqrt t)) by lra. apply Rle_div_l; [lra|].
  apply Rmult_le_reg_l with (b / sqrt t); auto. apply Rle_trans with ((b / sqrt t) ^ 2 * t / 2 + 1 / 3); [lra|].
  right. destruct (as_square t T) as (s & ? & -> & ->). field. lra.
Qed.

(** Itô's formula, solved for the player's gain. *)
Lemma ladder_sums u v : 0 < u <= v ->
  sums_to P (fun s t => dot n (ladder_path n prior J b G s) (increment G s t)) u v
    (path_height v (G v) - path_height u (G u) - RInt ladder_drift u v).
Proof.
  intros UV. apply (ito_integral Shrinking (proj1 Gains) ladder_smooth ladder_drift u v UV ladder_drift_continuous).
  intros t T. exact (remainder_rate_from_brackets Shrinking (proj1 Gains) ladder_smooth t _ T (gain_rate Gains T)).
Qed.

(** Integrate the drift from a time so early that the height and the gain are both near 0. *)
Lemma ladder_lead A T : earns n P (ladder_path n prior J b G) G A -> 0 < T ->
  path_height T (G T) - A T <= (b / 2 + 1 / (3 * b)) * sqrt T.
Proof.
  intros (A0 & CA & Errors) HT. apply le_epsilon. intros eps Eps. assert (Half : 0 < eps / 2) by lra.
  set (c := b / 2 + _). assert (C : 0 < c) by (unfold c; pose proof (Rdiv_lt_0_compat 1 (3 * b)); lra).
  assert (Near : nearby 0 (fun a _ => 0 < a -> a <= T /\ path_height a (G a) - A a <= eps)).
  { destruct Gains as (CG & G0 & _).
    given (nearby_within 0 T HT, nearby_left A 0 _ (CA 0) Half, nearby_all 0 n _ (fun i Hi => nearby_left _ 0 _ (CG i Hi 0) Half)).
    intros a v ? ? Small_A Small_G Positive. split; [lra|]. apply Rabs_def2 in Small_A.
    enough (path_height a (G a) <= eps / 2) by lra. apply height_le_max; auto using theta_pos; [lra|].
    intros i Hi. specialize (Small_G i Hi). rewrite G0 in Small_G by auto. apply Rabs_def2 in Small_G. lra. }
  destruct Near as (d & D & Near). destruct (Near (d / 2) (d / 2)) as [Early Start]; try lra.
  set (a := d / 2) in *. assert (AT : 0 < a <= T) by (unfold a in *; lra).
  assert (Gain : sums_to P (fun s t => dot n (ladder_path n prior J b G s) (increment G s t)) a T (A T - A a)).
  { apply (sums_eq (sums_linear (-1) (telescopes Shrinking A a T AT (fun t _ => CA t)) (Errors a T AT)));
      intros; unfold riemann_error; ring. }
  pose proof (sums_unique Gain (ladder_sums a T AT)).
  enough (RInt ladder_drift a T <= c * sqrt T - c * sqrt a) by (pose proof (sqrt_pos a); nra).
  apply (is_RInt_le ladder_drift (fun t => c / (2 * sqrt t)) a T); [lra| | |intros; apply ladder_drift_le; lra].
  - apply integrable; auto using ladder_drift_continuous. lra.
  - apply (is_RInt_derive (fun t => c * sqrt t)); rewrite Rmin_left by lra; intros t ?; pose proof (sqrt_lt_R0 t ltac:(lra));
      [|apply (ex_derive_continuous (fun t => c / (2 * sqrt t)))]; derive; try field; lra.
Qed.
End Smooth.

Theorem Ladder_for_every_path_holds : Ladder_for_every_path.
Proof.
  intros n prior J b P G Sigma A T Prior Some B Shrinking Gains Earns HT. split; [now apply ladder_simplex|].
  apply (guarantee_from_height Prior Some b T (G T) (A T)); auto.
  exact (ladder_lead Prior Some b B Shrinking Gains A T Earns HT).
Qed.
