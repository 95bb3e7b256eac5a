(** The standard normal law: its total mass is 1, and its tail is below exp(-x^2/2). *)
From Experts Require Export Hypergeometric.

Definition bell x := exp (- x ^ 2 / 2).
Definition area x : R := RInt bell 0 x.

Lemma area_derive x : is_derive area x (bell x).
Proof. apply derive_integral. unfold bell. now derive. Qed.
#[global] Instance area_diff : UnaryDiff area := {| UnaryDiff_H := area_derive |}.

Lemma area_0 : area 0 = 0.
Proof. unfold area. now rewrite RInt_point. Qed.

Lemma integral_by_primitive (F f : R -> R) a b :
  (forall x, is_derive F x (f x)) -> (forall x, ex_derive f x) -> is_RInt f a b (F b - F a).
Proof.
  intros D Smooth. apply (is_RInt_derive F); intros; auto. now apply (ex_derive_continuous f).
Qed.

(** * The Gaussian integral

    By differentiating under the integral, area(u)^2 + 2 remaining(u) is constant. *)

Definition polar u s := exp (- (u ^ 2 * (1 + s ^ 2)) / 2) / (1 + s ^ 2).
Definition remaining u : R := RInt (polar u) 0 1.

Lemma polar_smooth u s : ex_derive (polar u) s.
Proof. unfold polar. derive. nra. Qed.

Lemma polar_integrable u : ex_RInt (polar u) 0 1.
Proof.
  apply (ex_RInt_continuous (polar u)). intros. apply (ex_derive_continuous (polar u)), polar_smooth.
Qed.

Lemma polar_derive u s : Derive (fun z => polar z s) u = - u * bell u * bell (u * s).
Proof.
  apply is_derive_unique. unfold polar, bell. rewrite Rmult_assoc, <- exp_plus.
  replace (- u ^ 2 / 2 + _) with (- (u ^ 2 * (1 + s ^ 2)) / 2) by field.
  derive; auto. simpl. unfold Rdiv. field. nra.
Qed.

Lemma remaining_derive u : is_derive remaining u (- bell u * area u).
Proof.
  assert (Bell : forall x, continuity_pt bell x).
  { intros. apply continuity_pt_filterlim, (ex_derive_continuous bell). unfold bell. now derive. }
  eapply derive_eq; [apply (is_derive_RInt_param polar 0 1 u)|].
  - apply filter_forall. intros. unfold polar. now derive.
  - intros s _. eapply continuity_2d_pt_ext; [intros; symmetry; apply polar_derive|].
    auto 6 using continuity_2d_pt_mult, continuity_2d_pt_opp, continuity_2d_pt_id1,
      continuity_2d_pt_id2, continuity_1d_2d_pt_comp.
  - apply filter_forall, polar_integrable.
  - apply is_RInt_unique, (is_RInt_ext (fun s => - u * bell u * bell (u * s))).
    { intros. symmetry. apply polar_derive. }
    replace (- bell u * area u) with (- bell u * area (u * 1) - - bell u * area (u * 0))
      by (rewrite Rmult_1_r, Rmult_0_r, area_0; ring).
    apply (integral_by_primitive (fun s => - bell u * area (u * s))).
    + derive; auto. ring.
    + unfold bell. now derive.
Qed.
#[global] Instance remaining_diff : UnaryDiff remaining := {| UnaryDiff_H := remaining_derive |}.

Lemma remaining_0 : remaining 0 = PI / 4.
Proof.
  apply is_RInt_unique. replace (PI / 4) with (atan 1 - atan 0) by (rewrite atan_1, atan_0; ring).
  apply integral_by_primitive; [|apply polar_smooth]. intros s.
  eapply derive_eq; [apply is_derive_atan|]. unfold polar, Rsqr.
  replace (- _ / 2) with 0 by field. rewrite exp_0. field. nra.
Qed.

Lemma remaining_range u : 0 <= remaining u <= (1 - 0) * bell u.
Proof.
  split.
  - apply RInt_ge_0; [lra|apply polar_integrable|]. intros. apply div_nonneg; [left; apply exp_pos|nra].
  - apply (is_RInt_le (polar u) (fun _ => bell u) 0 1).
    + lra.
    + apply (RInt_correct (polar u)), polar_integrable.
    + apply (is_RInt_const 0 1 (bell u)).
    + intros s _. apply Rle_div_l; [nra|]. pose proof (exp_pos (- u ^ 2 / 2)).
      pose proof (exp_le (- (u ^ 2 * (1 + s ^ 2)) / 2) (- u ^ 2 / 2) ltac:(nra)). unfold bell. nra.
Qed.

Lemma area_squared x : 0 <= PI / 2 - area x ^ 2 <= 2 * bell x.
Proof.
  assert (Same : area x ^ 2 + 2 * remaining x = area 0 ^ 2 + 2 * remaining 0).
  { apply (constant (fun x => area x ^ 2 + 2 * remaining x)). derive; auto. ring. }
  rewrite area_0, remaining_0 in Same. pose proof (remaining_range x). lra.
Qed.

(** * The density and the distribution function *)

Lemma root_2PI : 2 <= sqrt (2 * PI) <= 3 /\ sqrt (2 * PI) ^ 2 = 2 * PI.
Proof. generalize PI_4 PI2_1 (sqrt_pos (2 * PI)) (pow2_sqrt (2 * PI)). intros. nra. Qed.

Lemma density_derive x : is_derive normal_density x (- x * normal_density x).
Proof. destruct root_2PI. unfold normal_density. derive; auto. simpl. unfold Rdiv. field. lra. Qed.
#[global] Instance density_diff : UnaryDiff normal_density := {| UnaryDiff_H := density_derive |}.

Lemma cdf_derive x : is_derive normal_cdf x (normal_density x).
Proof.
  rewrite <- (Rplus_0_l (normal_density x)). apply (is_derive_plus (fun _ => 1 / 2)).
  - now derive.
  - apply derive_integral. now derive.
Qed.
#[global] Instance cdf_diff : UnaryDiff normal_cdf := {| UnaryDiff_H := cdf_derive |}.

Lemma density_pos x : 0 < normal_density x.
Proof. destruct root_2PI. apply Rdiv_lt_0_compat; [apply exp_pos|lra]. Qed.

Lemma density_at_0 : normal_density 0 <= 1.
Proof.
  destruct root_2PI. unfold normal_density. replace (- 0 ^ 2 / 2) with 0 by field.
  rewrite exp_0. apply Rle_div_l; lra.
Qed.

Lemma cdf_0 : normal_cdf 0 = 1 / 2.
Proof. unfold normal_cdf. rewrite RInt_point. apply Rplus_0_r. Qed.

Lemma cdf_le a b : a <= b -> normal_cdf a <= normal_cdf b.
Proof. intros. apply (rises _ normal_density); auto using cdf_derive, Rlt_le, density_pos. Qed.

Lemma area_by_cdf x : area x = (normal_cdf x - 1 / 2) * sqrt (2 * PI).
Proof.
  destruct root_2PI. pose (gap x := (normal_cdf x - 1 / 2) * sqrt (2 * PI) - area x).
  enough (Same : gap x = gap 0) by (unfold gap in Same; rewrite cdf_0, area_0 in Same; lra).
  apply constant. unfold gap. derive; auto. unfold normal_density, bell. field. lra.
Qed.

Lemma cdf_product x : 0 <= normal_cdf x * (1 - normal_cdf x) <= bell x / 2.
Proof.
  destruct root_2PI as [Root Square]. pose proof (area_squared x) as Area.
  rewrite area_by_cdf, Rpow_mult_distr, Square in Area.
  assert (4 <= 2 * PI) by nra. clear Root Square.
  assert (0 <= normal_cdf x * (1 - normal_cdf x)) by nra. nra.
Qed.

Lemma cdf_range x : 0 <= normal_cdf x <= 1.
Proof. destruct (cdf_product x) as [? _]. split; nra. Qed.

Lemma normal_tail x : 0 <= x -> 1 - normal_cdf x <= bell x.
Proof.
  intros X. apply cdf_le in X. rewrite cdf_0 in X. generalize (cdf_product x) (cdf_range x). nra.
Qed.
