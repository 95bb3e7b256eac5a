(** The derivatives of LogSumExp: Lemmas B.1, B.2 and 3.3. *)
From Experts Require Export Calculus Correlation.

Definition mass n u (x : vector) := Σ_(i < n) exp (u * x i).
Definition softmax n u (x : vector) i := exp (u * x i) / mass n u x.

Lemma term_le_mass n u x : all i < n, exp (u * x i) <= mass n u x.
Proof. apply (term_le_sum n (fun i => exp (u * x i))). intros. left. apply exp_pos. Qed.

Lemma mass_pos (n : nat) u x : 0 < n -> 0 < mass n u x.
Proof. intros N. eapply Rlt_le_trans; [apply exp_pos|apply term_le_mass, has_first, N]. Qed.

Lemma softmax_simplex (n : nat) u x : 0 < n -> simplex n (softmax n u x).
Proof.
  intros N. pose proof (mass_pos n u x N). unfold softmax. split.
  - intros. left. now apply Rdiv_lt_0_compat; [apply exp_pos|].
  - unfold Rdiv. rewrite sum_scale_r. fold (mass n u x). field. lra.
Qed.

Lemma mass_along n u x h : all i < n,
  mass n u (along x i h) = mass n u x + (exp (u * h) - 1) * exp (u * x i).
Proof.
  intros i Hi. unfold mass.
  rewrite <- (sum_e n (fun j => (exp (u * h) - 1) * exp (u * x j)) i Hi), <- sum_plus.
  apply sum_ext. intros j _. unfold along. rewrite Rmult_plus_distr_l, exp_plus.
  by_e i j; rewrite ?Rmult_1_r, ?Rmult_0_r, ?exp_0; ring.
Qed.

Section Space.
Variables (n : nat) (eta : R -> R) (t : R).
Hypotheses (N : 0 < n) (Eta : 0 < eta t).

Lemma gradient x : all i < n, is_derive (fun h => LSE n eta t (along x i h)) 0 (softmax n (eta t) x i).
Proof.
  intros i Hi. pose proof (mass_pos n (eta t) x N). unfold softmax.
  apply (is_derive_ext (fun h => 1 / eta t * ln (mass n (eta t) x + (exp (eta t * h) - 1) * exp (eta t * x i)))).
  { intros h. now rewrite <- mass_along. }
  set (u := eta t) in *. set (m := mass n u x) in *. set (a := x i).
  derive; rewrite Rmult_0_r, exp_0; [|field]; lra.
Qed.

Lemma gradient_is x : all i < n, d_x i (LSE n eta) t x = softmax n (eta t) x i.
Proof. intros. now apply is_derive_unique, gradient. Qed.

Lemma hessian x : all i < n, all j < n, let p := softmax n (eta t) x in
  is_derive (fun h => d_x j (LSE n eta) t (along x i h)) 0 (eta t * (e i j * p j - p i * p j)).
Proof.
  intros i Hi j Hj. pose proof (mass_pos n (eta t) x N). cbv zeta.
  apply (is_derive_ext (fun h => exp (eta t * (x j + h * e i j)) /
                                 (mass n (eta t) x + (exp (eta t * h) - 1) * exp (eta t * x i)))).
  { intros h. now rewrite gradient_is, <- mass_along. }
  unfold softmax. set (u := eta t) in *. set (m := mass n u x) in *.
  generalize (x i) (x j) (e i j). derive; rewrite Rmult_0_r, exp_0, ?Rmult_0_l, ?Rplus_0_r; [|field]; lra.
Qed.
End Space.

Theorem Lemma_B_1_holds : Lemma_B_1.
Proof.
  intros n eta Sigma t x N Eta C. pose proof (softmax_simplex n (eta t) x N) as [P S].
  set (p := softmax n (eta t) x) in *. split; [|split].
  - unfold curvature.
    rewrite (sum_ext _ _ (fun i => eta t * (p i - Σ_(j < n) p i * Sigma i j * p j))).
    + rewrite sum_scale, sum_minus, S. pose proof (form_nonneg n Sigma p C). unfold form in *. nra.
    + intros i Hi. replace (p i) with (p i * Sigma i i) at 1 by (rewrite (diagonal n); auto; ring).
      rewrite <- (sum_e n (fun j => p j * Sigma i j) i Hi), <- sum_minus, <- sum_scale.
      apply sum_ext. intros j Hj. unfold d_x at 1. erewrite is_derive_unique by now apply hessian.
      fold p. ring.
  - split; [intros; rewrite gradient_is; auto|]. rewrite <- S. apply sum_ext. now apply gradient_is.
  - intros. split; eexists; [apply gradient|apply hessian]; auto.
Qed.

Lemma entropy (n : nat) u x : 0 < n -> ln (mass n u x) - u * dot n (softmax n u x) x <= ln n.
Proof.
  intros N. pose proof (mass_pos n u x N) as M. destruct (softmax_simplex n u x N) as [P S].
  set (c := ln (mass n u x) - ln n).
  assert (K : Σ_(i < n) (softmax n u x i * (1 + c) - u * (softmax n u x i * x i)) <= Σ_(i < n) 1 / n).
  { apply sum_le. intros i Hi. pose proof (exp_ineq1_le (c + - (u * x i))) as L.
    apply (Rmult_le_compat_l _ _ _ (P i Hi)) in L.
    replace (1 / n) with (softmax n u x i * exp (c + - (u * x i))); [lra|].
    unfold softmax, c, Rminus. rewrite !exp_plus, !exp_Ropp, !exp_ln by auto.
    pose proof (exp_pos (u * x i)). field. lra. }
  rewrite sum_minus, sum_scale_r, sum_scale, S, sum_const in K.
  replace (n * (1 / n)) with 1 in K by (field; lra). unfold dot, c in *. lra.
Qed.

Lemma rate_pos eta t : usual_rate eta -> 0 < t -> 0 < eta t.
Proof. intros (c & C & [H|H]) T; rewrite H; auto using Rdiv_lt_0_compat, sqrt_lt_R0. Qed.

Lemma constant_rate n eta c t x : (forall s, eta s = c) -> is_derive (fun s => LSE n eta s x) t 0.
Proof.
  intros H. apply (is_derive_ext (fun _ => LSE n eta t x)); [intros; unfold LSE; now rewrite !H|].
  generalize (LSE n eta t x). now derive.
Qed.

Theorem Lemma_B_2_holds : Lemma_B_2.
Proof.
  intros n eta t x N Rate T. pose proof (rate_pos eta t Rate T) as Eta.
  enough (exists d, is_derive (fun s => LSE n eta s x) t d /\ d <= ln n / (2 * t * eta t)) as (d & D & ?).
  { split; [|now exists d]. unfold d_t. now erewrite is_derive_unique by exact D. }
  destruct Rate as (c & C & [H|H]).
  - exists 0. split; [now apply (constant_rate _ _ c)|].
    apply div_nonneg; [apply ln_nonneg, (below_n 0), has_first, N|nra].
  - exists ((ln (mass n (eta t) x) - eta t * dot n (softmax n (eta t) x) x) / (2 * t * eta t)).
    split; [|apply Rmult_le_compat_r; [left; apply Rinv_0_lt_compat; nra|now apply entropy]].
    pose (Z u := mass n u x). pose (Z' u := Σ_(i < n) exp (u * x i) * x i).
    assert (D : forall u, is_derive Z u (Z' u)).
    { intros. apply (derive_sum n (fun i u => exp (u * x i))). intros i. generalize (x i). derive; auto. ring. }
    apply (derive_near _ (fun s => 1 / (c / sqrt s) * ln (Z (c / sqrt s))) _ _ t T).
    { intros. unfold LSE. now rewrite H by lra. }
    replace (dot _ _ _) with (Z' (eta t) / Z (eta t))
      by (unfold Rdiv, Z'; rewrite <- sum_scale_r; apply sum_ext; intros; unfold softmax, Rdiv, Z; ring).
    pose proof (mass_pos n (eta t) x N) as M. fold (Z (eta t)) in *. rewrite H in * by auto.
    pose proof (sqrt_lt_R0 t T). clearbody Z Z'. unfold Rdiv in *. derive.
    + repeat split; try lra. eexists. apply D.
    + erewrite is_derive_unique by apply D. destruct (as_square t T) as (s & ? & Hs & ->).
      rewrite Hs in *. field. lra.
Qed.

Theorem Lemma_3_3_holds : Lemma_3_3.
Proof. split; [apply Lemma_B_1_holds|apply Lemma_B_2_holds]; auto using rate_pos. Qed.

Lemma above_gains n eta t x : 0 < eta t -> all i < n, x i <= LSE n eta t x.
Proof.
  intros Eta i Hi. pose proof (ln_le _ _ (exp_pos _) (term_le_mass n (eta t) x i Hi)) as L.
  rewrite ln_exp, Rmult_comm in L. apply Rle_div_r in L; auto. unfold LSE, mass in *. lra.
Qed.

Lemma at_zero n eta t : LSE n eta t (fun _ => 0) = ln n / eta t.
Proof. unfold LSE. rewrite sum_const, Rmult_0_r, exp_0, Rmult_1_r. lra. Qed.
