(** The hypotheses on paths can be met. Every expert follows the rough path, or its opposite. *)
From Experts Require Export RoughPath PathMWU Continuous.

Definition W t := rough t - rough 0.

Lemma W_0 : W 0 = 0.
Proof. unfold W. ring. Qed.

Lemma W_continuous t : continuous W t.
Proof. unfold W. termwise. apply rough_continuous. Qed.

Lemma signed_gains n (sign : vector) (Gain : path) (Sigma : nat -> vector) :
  (forall t i, Gain t i = sign i * W t) -> correlation n Sigma ->
  (all i < n, all j < n, Sigma i j = sign i * sign j) -> expert_gains n grids Gain (fun _ => Sigma).
Proof.
  intros Follows Corr Entries. unfold expert_gains. conjuncts; auto.
  - intros i _ t. eapply continuous_ext; [intros; symmetry; apply Follows|].
    termwise. apply W_continuous.
  - intros. rewrite Follows, W_0. ring.
  - intros i _ j _ t. apply continuous_const.
  - intros i Hi j Hj a b AB. apply (sums_eq (sums_scale (sign i * sign j) (rough_variation a b AB))).
    + intros. unfold increment. rewrite !Follows. unfold W. ring.
    + rewrite RInt_const, Entries by auto. apply Rmult_comm.
Qed.

Lemma without_error n P p Gain A : A 0 = 0 -> (forall t, continuous A t) ->
  (forall s t, 0 < s -> riemann_error n p Gain A s t = 0) ->
  earns n P p Gain A /\ forall theta, chain_rules n P p Gain A theta.
Proof.
  intros A0 CA Exact. split; [split; [|split]; auto|split];
    intros; apply sums_zero; intros; rewrite Exact by lra; ring.
Qed.

(** * Identical experts *)

Lemma any_weights_follow n (p : path) : (forall t, 0 < t -> simplex n (p t)) ->
  earns n grids p (fun t _ => W t) W /\ forall theta, chain_rules n grids p (fun t _ => W t) W theta.
Proof.
  intros Simplex. apply without_error; auto using W_0, W_continuous. intros s t S.
  unfold riemann_error, dot, increment. rewrite sum_scale_r, (proj2 (Simplex s S)). ring.
Qed.

Lemma identical_play d (n : nat) : 0 < n -> 0 < d -> plays d n grids (fun t _ => W t) W.
Proof.
  intros N D. unfold plays. cbv zeta. conjuncts.
  1, 2: apply any_weights_follow; intros; now apply continuous_simplex.
  exists 0. intros r ?. exists (r / 2). split; intros; unfold path_regret; lra.
Qed.

Theorem Identical_experts_qualify_holds : Identical_experts_qualify.
Proof.
  exists grids, W. cbv zeta. split; [apply grids_shrinking|]. split; [|intros n N; conjuncts].
  - apply (signed_gains 1 (fun _ => 1)); [intros; ring|apply identity_correlation|].
    intros i ? j ?. by_e i j; [ring|lia].
  - apply (signed_gains n (fun _ => 1)); try (intros; ring).
    rewrite <- (Rmult_1_r 1). apply (signs_correlation n (fun _ => 1)). intros. ring.
  - intros. now apply identical_play.
  - intros eta Usual. split; [now apply usual_is_smooth|]. apply any_weights_follow. intros t T.
    apply (Lemma_B_1_holds n eta e t); auto using rate_pos, identity_correlation.
Qed.

(** * Opposite experts *)

Definition opposite : path := fun t i => (-1) ^ i * W t.
Definition antipodal (_ : R) (i j : nat) := (-1) ^ i * (-1) ^ j.

Lemma opposite_gains : expert_gains 2 grids opposite antipodal.
Proof.
  apply (signed_gains 2 (fun i => (-1) ^ i)); auto.
  apply signs_correlation. intros. apply alternating_sign.
Qed.

Section Constant_rate.
Variable c : R.
Hypothesis C : 0 < c.

Let Two : 0 < 2%nat. Proof. simpl. lra. Qed.
Let Rate := usual_is_smooth _ (constant_is_usual c C).
Let potential t := LSE 2 (fun _ => c) t (opposite t).

(** MWU's drift is 2c p_0 p_1, which is positive. *)
Let growth t := 2 * c / (exp (c * W t) + exp (- (c * W t))) ^ 2.
Let grown t : R := RInt growth 0 t.
(** We define its gain by Itô's formula. *)
Let A t := potential t - ln 2 / c - grown t.

Lemma potential_is t : potential t = ln (exp (c * W t) + exp (- (c * W t))) / c.
Proof.
  unfold potential, LSE, opposite. simpl. rewrite Rplus_0_l.
  replace (c * (-1 * 1 * W t)) with (- (c * W t)) by ring. rewrite Rmult_1_l. field. lra.
Qed.

Lemma growth_is t : 0 < t -> mwu_drift 2 (fun _ => c) opposite antipodal t = growth t.
Proof.
  intros T. rewrite mwu_drift_is by auto. unfold LSE_t. rewrite Derive_const.
  unfold growth, pairing, LSE_xx, LSE_x, softmax, mass, dot, opposite, antipodal, e. simpl.
  replace (c * (-1 * 1 * W t)) with (- (c * W t)) by ring. rewrite !Rmult_1_l, exp_Ropp.
  pose proof (exp_pos (c * W t)). field. split; [lra|]. split; nra.
Qed.

Lemma two_terms_pos x : 0 < exp x + exp (- x).
Proof. generalize (exp_pos x) (exp_pos (- x)). lra. Qed.

Lemma growth_continuous t : continuous growth t.
Proof.
  apply (along_smooth (fun w => 2 * c / (exp (c * w) + exp (- (c * w))) ^ 2) W (W_continuous t)).
  pose proof (two_terms_pos (c * W t)). derive. nra.
Qed.

Lemma growth_integrable a b : ex_RInt growth a b.
Proof. apply (ex_RInt_continuous growth). intros. apply growth_continuous. Qed.

Lemma gain_continuous t : continuous A t.
Proof.
  unfold A. termwise.
  - eapply continuous_ext; [intros; symmetry; apply potential_is|].
    apply (along_smooth (fun w => ln (exp (c * w) + exp (- (c * w))) / c) W (W_continuous t)).
    derive. apply two_terms_pos.
  - apply (continuous_RInt_1 growth 0). apply filter_forall. intros.
    apply (RInt_correct growth), growth_integrable.
Qed.

Lemma mwu_earns : earns 2 grids (mwu_player 2 (fun _ => c) opposite) opposite A.
Proof.
  split; [|split]; auto using gain_continuous.
  - unfold A, grown. rewrite potential_is, RInt_point, W_0, Rmult_0_r, Ropp_0, exp_0.
    replace (1 + 1) with 2 by ring. unfold zero. simpl. ring.
  - intros a b AB. pose proof (mwu_sums Two grids_shrinking opposite_gains Rate a b AB) as Ito.
    pose proof (telescopes grids_shrinking A a b AB (fun t _ => gain_continuous t)) as Change.
    apply (sums_eq (sums_linear (-1) Change Ito)); [intros; unfold riemann_error; ring|].
    rewrite (RInt_ext _ growth) by (rewrite Rmin_left by lra; intros; apply growth_is; lra).
    unfold A, grown, potential. rewrite <- (RInt_Chasles growth 0 a b) by apply growth_integrable.
    change (plus ?x ?y) with (x + y). ring.
Qed.

(** The potential is within ln 2 / c of the better expert, so regret is at least [grown]. *)
Lemma mwu_has_regret T : 0 < T ->
  0 < Rmax (path_regret opposite A T 0%nat) (path_regret opposite A T 1%nat).
Proof.
  intros HT. set (best := Rmax _ _).
  assert (Grown : 0 < grown T).
  { apply RInt_gt_0; auto using growth_continuous. intros t _.
    apply Rdiv_lt_0_compat; [lra|apply pow_lt, two_terms_pos]. }
  assert (Near : potential T <= LSE 2 (fun _ => c) T (fun _ => 0) + (best + A T)).
  { apply LSE_shift; auto. intros i Hi.
    enough (path_regret opposite A T i <= best) by (unfold path_regret in *; lra).
    destruct i as [|[|]]; [apply Rmax_l|apply Rmax_r|lia]. }
  rewrite at_zero in Near. replace (INR 2) with 2 in Near by (simpl; ring). unfold A in Near. lra.
Qed.
End Constant_rate.

Lemma total_is_smooth :
  smooth 2 (fun _ x => sum 2 x) (fun _ _ => 0) (fun _ _ _ => 1) (fun _ _ _ _ => 0).
Proof.
  intros t x _. conjuncts; intros; try apply jointly; try apply along_const.
  - now derive.
  - unfold ray, dot. simpl. generalize (x 0%nat) (x 1%nat) (v 0%nat) (v 1%nat). derive; auto. ring.
  - unfold dot. simpl. derive; auto. ring.
  - apply along_sum, state_entry.
Qed.

Theorem Opposite_experts_qualify_holds : Opposite_experts_qualify.
Proof.
  exists grids, opposite. split; [apply grids_shrinking|]. split; [apply opposite_gains|]. split.
  - intros c C. eexists. split; [now apply mwu_earns|]. split; [|now apply mwu_has_regret].
    apply (filterlim_ext (fun _ => ln 2 / c)); [|apply filterlim_const].
    intros. rewrite at_zero. replace (INR 2) with 2 by (simpl; ring). reflexivity.
  - split; [apply total_is_smooth|]. split; [exists 1; split; intros; lra|].
    apply without_error; auto using continuous_const. intros s t _.
    unfold riemann_error, dot, increment, opposite, normalise, uniform.
    destruct Req_EM_T; simpl; field.
Qed.
