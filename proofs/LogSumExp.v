(** LogSumExp is smooth in the sense of Itô's formula, at any smooth rate. *)
From Experts Require Export Continuity MWU.

Lemma mass_by_rate (n : nat) x u : 0 < n ->
  is_derive (fun u => mass n u x) u (mass n u x * dot n (softmax n u x) x).
Proof.
  intros N. unfold dot. rewrite <- sum_scale. apply (derive_sum n (fun i u => exp (u * x i))).
  intros i _. unfold softmax. generalize (mass_pos n u x N). generalize (mass n u x) (x i).
  derive; auto. field. lra.
Qed.

Lemma mass_on_ray (n : nat) u x v h : 0 < n -> is_derive (fun h => mass n u (ray x v h)) h
  (u * mass n u (ray x v h) * dot n (softmax n u (ray x v h)) v).
Proof.
  intros N. unfold dot. rewrite <- sum_scale. apply (derive_sum n (fun i h => exp (u * ray x v h i))).
  intros i _. unfold softmax. generalize (mass_pos n u (ray x v h) N).
  generalize (mass n u (ray x v h)). unfold ray. generalize (x i) (v i). derive; auto. field. lra.
Qed.

Lemma LSE_shift (n : nat) eta t (x y : vector) c : 0 < n -> 0 < eta t ->
  (all i < n, x i <= y i + c) -> LSE n eta t x <= LSE n eta t y + c.
Proof.
  intros N Eta Below. pose proof (mass_pos n (eta t) y N).
  replace (LSE n eta t y + c) with (1 / eta t * ln (mass n (eta t) y * exp (eta t * c))).
  - apply Rmult_le_compat_l; [apply div_nonneg; lra|]. apply ln_le; [now apply mass_pos|].
    unfold mass. rewrite <- sum_scale_r. apply sum_le. intros i Hi. specialize (Below i Hi).
    rewrite <- exp_plus. apply exp_le. nra.
  - rewrite ln_mult, ln_exp by auto using exp_pos. unfold LSE, mass. field. lra.
Qed.

Lemma usual_is_smooth eta : usual_rate eta -> smooth_rate eta.
Proof.
  intros Usual t T. split; [now apply rate_pos|].
  assert (Formula : exists slope : R -> R,
    forall s, 0 < s -> is_derive eta s (slope s) /\ ex_derive slope s).
  { destruct Usual as (c & _ & [Constant|Decaying]).
    - exists (fun _ => 0). intros. split; [apply (is_derive_ext (fun _ => c)); auto|]; now derive.
    - exists (fun s => - c / (2 * sqrt s ^ 3)). intros s S. pose proof (sqrt_lt_R0 s S) as Root.
      split; [|derive; pose proof (pow_lt _ 3 Root); simpl in *; lra].
      apply (derive_near _ (fun s => c / sqrt s) _ _ s S); [intros; now rewrite Decaying by lra|].
      derive; [lra|]. field. lra. }
  destruct Formula as [slope Slope]. split; [eexists; now apply Slope|].
  apply (continuous_if_same _ slope t T).
  - intros. symmetry. now apply is_derive_unique, Slope.
  - now apply (ex_derive_continuous slope), Slope.
Qed.

Section Derivatives.
Variables (n : nat) (eta : R -> R).
Hypotheses (N : 0 < n) (Rate : smooth_rate eta).

Definition LSE_t t x := Derive eta t / eta t * (dot n (softmax n (eta t) x) x - LSE n eta t x).
Definition LSE_x t := softmax n (eta t).
Definition LSE_xx t x i j := eta t * (e i j * LSE_x t x j - LSE_x t x i * LSE_x t x j).

Lemma LSE_by_time t x : 0 < t -> is_derive (fun s => LSE n eta s x) t (LSE_t t x).
Proof.
  intros T. destruct (Rate t T) as (Eta & Differentiable & _). pose (Z u := mass n u x).
  pose proof (mass_by_rate n x (eta t) N : is_derive Z _ (Z (eta t) * _)) as Slope.
  pose proof (mass_pos n (eta t) x N : 0 < Z (eta t)). unfold LSE_t.
  change (LSE n eta t x) with (1 / eta t * ln (Z (eta t))).
  change (fun s => LSE n eta s x) with (fun s => 1 / eta s * ln (Z (eta s))). clearbody Z.
  derive; [repeat split; auto; try lra; eexists; eauto|].
  erewrite (is_derive_unique _ (eta t)) by exact Slope.
  change (fun s => eta s) with eta. field. lra.
Qed.

Lemma LSE_on_ray t x v h : 0 < t ->
  is_derive (fun h => LSE n eta t (ray x v h)) h (dot n (LSE_x t (ray x v h)) v).
Proof.
  intros T. destruct (Rate t T) as (Eta & _). pose (Z h := mass n (eta t) (ray x v h)).
  pose proof (mass_on_ray n (eta t) x v h N : is_derive Z h (eta t * Z h * _)) as Slope.
  pose proof (mass_pos n (eta t) (ray x v h) N : 0 < Z h). unfold LSE_x.
  change (fun h => LSE n eta t (ray x v h)) with (fun h => 1 / eta t * ln (Z h)). clearbody Z.
  set (u := eta t) in *. derive; [repeat split; auto; eexists; eauto|].
  erewrite is_derive_unique by exact Slope. field. lra.
Qed.

Lemma hessian_times t x v : all i < n,
  dot n (LSE_xx t x i) v = eta t * LSE_x t x i * (v i - dot n (LSE_x t x) v).
Proof.
  intros i Hi. unfold dot, LSE_xx. set (p := LSE_x t x).
  rewrite (sum_ext n _ (fun j => e i j * (eta t * p j * v j) - eta t * p i * (p j * v j)))
    by (intros; ring).
  rewrite sum_minus, sum_scale, (sum_e n (fun j => eta t * p j * v j)) by auto. ring.
Qed.

Lemma softmax_on_ray t x v h : all i < n,
  is_derive (fun h => LSE_x t (ray x v h) i) h (dot n (LSE_xx t (ray x v h) i) v).
Proof.
  intros i Hi. rewrite hessian_times by auto. unfold LSE_x. set (u := eta t).
  pose (Z h := mass n u (ray x v h)). set (mean := dot n _ v).
  pose proof (mass_on_ray n u x v h N : is_derive Z h (u * Z h * mean)) as Slope.
  pose proof (mass_pos n u (ray x v h) N : 0 < Z h).
  change (softmax n u (ray x v h) i) with (exp (u * (x i + h * v i)) / Z h).
  change (fun h => softmax n u (ray x v h) i) with (fun h => exp (u * (x i + h * v i)) / Z h).
  clearbody Z mean u. generalize (x i) (v i). derive; [repeat split; try lra; eexists; eauto|].
  erewrite is_derive_unique by exact Slope. field. lra.
Qed.

Section Continuity.
Variables (t : R) (x : vector).
Hypothesis T : 0 < t.

Lemma rate_joint : at_state n t x (fun z => eta (fst z)).
Proof. apply (along_smooth eta); [apply state_time|now apply Rate]. Qed.

Lemma term_joint : all i < n, at_state n t x (fun z => exp (eta (fst z) * snd z i)).
Proof.
  intros. apply (along_smooth exp); [|now derive].
  apply along_mult; [apply rate_joint|now apply state_entry].
Qed.

Lemma mass_joint : at_state n t x (fun z => mass n (eta (fst z)) (snd z)).
Proof. apply along_sum, term_joint. Qed.

Lemma softmax_joint : all i < n, at_state n t x (fun z => LSE_x (fst z) (snd z) i).
Proof.
  intros. apply along_div; [now apply term_joint|apply mass_joint|].
  now apply Rgt_not_eq, mass_pos.
Qed.

Lemma LSE_joint : at_state n t x (fun z => LSE n eta (fst z) (snd z)).
Proof.
  apply along_mult.
  - apply along_div; [apply along_const|apply rate_joint|now apply Rgt_not_eq, Rate].
  - apply (along_comp ln _ mass_joint). now apply continuous_ln, mass_pos.
Qed.

Lemma LSE_t_joint : at_state n t x (fun z => LSE_t (fst z) (snd z)).
Proof.
  apply along_mult.
  - apply along_div; [|apply rate_joint|now apply Rgt_not_eq, Rate].
    apply (along_comp (Derive eta)); [apply state_time|now apply Rate].
  - apply along_minus; [|apply LSE_joint]. apply along_sum. intros.
    apply along_mult; [now apply softmax_joint|now apply state_entry].
Qed.
End Continuity.

Lemma LSE_smooth : smooth n (LSE n eta) LSE_t LSE_x LSE_xx.
Proof.
  intros t x T. conjuncts; intros; try apply jointly.
  - now apply LSE_by_time.
  - now apply LSE_on_ray.
  - now apply softmax_on_ray.
  - now apply LSE_joint.
  - now apply LSE_t_joint.
  - now apply softmax_joint.
  - unfold LSE_xx. termwise; auto using rate_joint, softmax_joint.
Qed.

(** These are the derivatives that the statements name. *)
Lemma mwu_drift_is G Sigma t : 0 < t ->
  mwu_drift n eta G Sigma t = LSE_t t (G t) + 1 / 2 * pairing n (LSE_xx t (G t)) (Sigma t).
Proof.
  intros T. unfold mwu_drift, curvature. f_equal; [now apply is_derive_unique, LSE_by_time|].
  f_equal. do 2 (apply sum_ext; intros). f_equal.
  apply is_derive_unique, hessian; auto. now apply Rate.
Qed.
End Derivatives.
