(** The mean of the largest of n standard normals: the Gaussian half of Proposition 5.3.

    Write s for sqrt(2 ln n). The upper bound tilts the density by exp(s x). For the lower bound,
    the maximum is seldom below s - 2, or above 2s. *)
From Experts Require Export Normal.

Lemma bernoulli (m : nat) y : 0 <= y <= 1 -> 1 - m * (1 - y) <= y ^ m /\ y ^ m * (1 + m * (1 - y)) <= 1.
Proof.
  intros Y. induction m; [simpl; lra|]. rewrite S_INR. cbn [pow].
  pose proof (pos_INR m). pose proof (pow_le y m (proj1 Y)).
  assert (0 <= m * (1 - y) ^ 2) by (apply Rmult_le_pos; nra).
  assert (y * (1 + (m + 1) * (1 - y)) <= 1 + m * (1 - y)) by nra. split; nra.
Qed.

Lemma halving_wins (m : nat) y : 0 <= y <= 1 / 2 -> (m + 1) * y ^ m <= 1.
Proof.
  intros Y. induction m; [simpl; lra|]. rewrite S_INR. cbn [pow].
  pose proof (pos_INR m). pose proof (pow_le y m (proj1 Y)).
  assert ((m + 2) * y <= m + 1) by nra. nra.
Qed.

Lemma cdf_power k x : 0 <= normal_cdf x ^ k <= 1.
Proof.
  pose proof (cdf_range x). split; [now apply pow_le|]. rewrite <- (pow1 k). now apply pow_incr.
Qed.

Section Maximum.
Variable n : nat.
Hypothesis N : 2 <= n.

Let s := sqrt (2 * ln n).
Notation density := (maximum_density n).
Notation cdf x := (normal_cdf x ^ n).
(** The part of the mean that lies between 0 and x. *)
Let partial_mean x : R := RInt (fun x => x * density x) 0 x.
Let cut_mean L := partial_mean L - partial_mean (- L).

Lemma integrand_smooth x : ex_derive (fun x => x * density x) x.
Proof. unfold maximum_density. now derive. Qed.

Lemma partial_mean_derive x : is_derive partial_mean x (x * density x).
Proof. apply (derive_integral (fun x => x * density x)), integrand_smooth. Qed.

Lemma partial_mean_integral a b : is_RInt (fun x => x * density x) a b (partial_mean b - partial_mean a).
Proof. apply integral_by_primitive; [apply partial_mean_derive|apply integrand_smooth]. Qed.

(** So [maximum_density] is what its name says. *)
Lemma maximum_cdf_derive x : is_derive (fun x => cdf x) x (density x).
Proof.
  eapply derive_eq; [apply is_derive_pow, cdf_derive|]. unfold maximum_density.
  now rewrite Nat.sub_1_r.
Qed.

Lemma density_range x : 0 <= density x <= n * normal_density x.
Proof.
  pose proof (density_pos x). pose proof (cdf_power (n - 1) x).
  assert (0 < n * normal_density x) by nra. unfold maximum_density. nra.
Qed.

Lemma threshold : 1 <= s /\ INR n = exp (s ^ 2 / 2).
Proof.
  pose proof ln_lt_2. pose proof (ln_le 2 n Rlt_0_2 N). pose proof (sqrt_pos _ : 0 <= s).
  assert (Square : s ^ 2 = 2 * ln n) by (apply pow2_sqrt; lra).
  split; [nra|]. rewrite <- (exp_ln n) by lra. f_equal. lra.
Qed.

(** Integrates a bound on sign (x - c) times the density. *)
Lemma integrate sign c (F f : R -> R) a b : a <= b -> (forall x, is_derive F x (f x)) ->
  (forall x, a < x < b -> sign * (x - c) * density x <= f x) ->
  sign * (partial_mean b - partial_mean a - c * (cdf b - cdf a)) <= F b - F a.
Proof.
  intros AB D Below. pose (gap x := F x - sign * (partial_mean x - c * cdf x)).
  enough (gap a <= gap b) by (unfold gap in *; lra).
  apply (rises gap (fun x => f x - sign * (x * density x - c * density x))); auto.
  - intros x _. apply (is_derive_minus F); auto.
    apply is_derive_scal, (is_derive_minus partial_mean).
    + apply partial_mean_derive.
    + apply is_derive_scal, maximum_cdf_derive.
  - intros x X. specialize (Below x X). lra.
Qed.

(** * The upper bound *)

Lemma tilted_density x : (1 + s * (x - s)) * density x <= normal_density (x - s).
Proof.
  replace (normal_density (x - s)) with (exp (s * (x - s)) * (n * normal_density x)).
  - generalize (density_range x) (exp_ineq1_le (s * (x - s))) (exp_pos (s * (x - s))). nra.
  - rewrite (proj2 threshold). unfold normal_density, Rdiv.
    rewrite <- !Rmult_assoc, <- !exp_plus. do 2 f_equal. field.
Qed.

Lemma cut_mean_above L : 0 <= L -> cut_mean L <= s.
Proof.
  intros. destruct threshold as [S _]. assert (0 < / s) by (apply Rinv_0_lt_compat; lra).
  assert (/ s <= 1) by (rewrite <- Rinv_1; apply Rinv_le_contravar; lra).
  assert (Bound : 1 * (cut_mean L - (s - / s) * (cdf L - cdf (- L))) <=
                  / s * normal_cdf (L - s) - / s * normal_cdf (- L - s)).
  { apply (integrate 1 _ (fun x => / s * normal_cdf (x - s)) (fun x => / s * normal_density (x - s))).
    - lra.
    - derive; auto. unfold Rminus. ring.
    - intros x _. replace (1 * _ * _) with (/ s * ((1 + s * (x - s)) * density x)) by (field; lra).
      apply Rmult_le_compat_l, tilted_density. lra. }
  generalize (cdf_power n L) (cdf_power n (- L)) (cdf_range (L - s)) (cdf_range (- L - s)). nra.
Qed.

(** * The lower bound *)

Lemma cut_mean_rises a b : 0 <= a <= b -> cut_mean a <= cut_mean b.
Proof.
  intros. apply (rises cut_mean (fun x => x * (density x - density (- x)))); [lra| |].
  - intros x _. pose proof partial_mean_derive as D. unfold cut_mean. clear cut_mean.
    clearbody partial_mean. derive; [repeat split; eexists; apply D|].
    do 2 erewrite is_derive_unique by apply D. ring.
  - intros x ?. apply Rmult_le_pos; [lra|]. unfold maximum_density.
    replace (normal_density (- x)) with (normal_density x)
      by (unfold normal_density; do 2 f_equal; field).
    assert (normal_cdf (- x) ^ (n - 1) <= normal_cdf x ^ (n - 1)).
    { apply pow_incr. split; [apply cdf_range|apply cdf_le; lra]. }
    pose proof (density_pos x). assert (0 < n * normal_density x) by nra. nra.
Qed.

Lemma negative_part L : 0 <= L -> -1 <= partial_mean 0 - partial_mean (- L).
Proof.
  intros. lapply (integrate (-1) 0 _ _ (- L) 0 ltac:(lra) density_derive).
  - generalize density_at_0 (density_pos (- L)). lra.
  - intros x ?. enough (density x <= normal_density x) by nra. pose proof (density_pos x).
    enough (n * normal_cdf x ^ (n - 1) <= 1) by (unfold maximum_density; nra).
    replace (INR n) with ((n - 1)%nat + 1).
    + apply halving_wins. rewrite <- cdf_0. split; [apply cdf_range|apply cdf_le; lra].
    + rewrite minus_INR by (apply has_first; lra). simpl. ring.
Qed.

Lemma part_from a b : a <= b -> a * (cdf b - cdf a) <= partial_mean b - partial_mean a.
Proof.
  intros AB. lapply (integrate (-1) a (fun _ => 0) (fun _ => 0) a b AB ltac:(now derive)); [lra|].
  intros x ?. pose proof (density_range x). nra.
Qed.

Lemma seldom_large : 2 < s -> (s - 2) * (1 - cdf (2 * s)) <= 1.
Proof.
  intros S. destruct (bernoulli n _ (cdf_range (2 * s))) as [Union _].
  pose proof (normal_tail (2 * s) ltac:(lra)). pose proof (cdf_power n (2 * s)).
  assert (One : exp (3 * s ^ 2 / 2) * (n * bell (2 * s)) = 1).
  { rewrite (proj2 threshold). unfold bell. rewrite <- !exp_plus, <- exp_0. f_equal. field. }
  pose proof (exp_ineq1_le (3 * s ^ 2 / 2)). rewrite <- One at 2. apply Rmult_le_compat; nra.
Qed.

Lemma seldom_small : 2 < s -> (s - 2) * cdf (s - 2) <= 3.
Proof.
  intros S. destruct root_2PI as [Root _].
  destruct (bernoulli n _ (cdf_range (s - 2))) as [_ Product]. pose proof (cdf_power n (s - 2)).
  enough ((s - 2) / 3 <= n * (1 - normal_cdf (s - 2))) by nra.
  destruct (mean_value normal_cdf normal_density (s - 2) (s - 1)) as (x & Step & ?);
    auto using cdf_derive; [lra|].
  pose proof (cdf_range (s - 1)). enough ((s - 2) / 3 <= n * normal_density x) by nra.
  replace (n * normal_density x) with (exp (s ^ 2 / 2 + - x ^ 2 / 2) / sqrt (2 * PI))
    by (rewrite (proj2 threshold), exp_plus; unfold normal_density; field; lra).
  apply (Rle_div_r ((s - 2) / 3)); [lra|]. pose proof (exp_ineq1_le (s ^ 2 / 2 + - x ^ 2 / 2)).
  assert (x ^ 2 <= (s - 1) ^ 2) by (apply pow_incr; lra).
  assert ((s - 2) / 3 * sqrt (2 * PI) <= s - 2) by nra. lra.
Qed.

Lemma cut_mean_below : s - 7 <= cut_mean (2 * s).
Proof.
  destruct threshold as [S _]. destruct (Rle_lt_dec s 2) as [|Large].
  - pose proof (cut_mean_rises 0 (2 * s)). unfold cut_mean in *. rewrite Ropp_0 in *. lra.
  - generalize (negative_part (2 * s)) (part_from 0 (s - 2)) (part_from (s - 2) (2 * s)).
    generalize (seldom_large Large) (seldom_small Large). unfold cut_mean. lra.
Qed.

(** The cut means rise and are bounded, so they converge to their supremum. *)
Lemma mean_exists : exists mean : R,
  is_lim (fun L => RInt (fun x => x * density x) (- L) L) p_infty mean /\ s - 7 <= mean <= s.
Proof.
  destruct threshold as [S _]. pose (Values y := exists L, 0 <= L /\ y = cut_mean L).
  assert (Value : forall L, 0 <= L -> Values (cut_mean L)) by (intros L ?; now exists L).
  assert (Bounded : is_upper_bound Values s) by (intros y (L & ? & ->); now apply cut_mean_above).
  pose proof (Value (2 * s) ltac:(lra)) as Near.
  destruct (completeness Values (ex_intro _ _ Bounded) (ex_intro _ _ Near)) as (mean & Sup).
  exists mean. split.
  - apply is_lim_spec. intros [eps Eps].
    destruct (close_to_supremum _ _ eps Sup Eps) as (y & (a & ? & ->) & ?). exists a. intros L ?.
    rewrite (is_RInt_unique _ _ _ _ (partial_mean_integral (- L) L)). fold (cut_mean L).
    generalize (cut_mean_rises a L) (proj1 Sup _ (Value L ltac:(lra))). intros.
    apply Rabs_def1; simpl; lra.
  - generalize cut_mean_below (proj1 Sup _ Near) (proj2 Sup _ Bounded). lra.
Qed.
End Maximum.

Theorem Proposition_5_3_Gaussian_half_holds : Proposition_5_3_Gaussian_half.
Proof.
  intros n N. split; [|now apply mean_exists]. intros. eexists. apply partial_mean_integral.
Qed.
