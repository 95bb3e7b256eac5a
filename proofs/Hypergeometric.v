(** M0(x^2/2) is g(x) = E(x) - x J(x), where E(x) = exp(x^2/2) and J is its integral.
    Fact A.1, and Lemmas 5.4, A.3 and A.4. *)
From Experts Require Export Calculus.

Definition E x := exp (x ^ 2 / 2).
Definition J x : R := RInt E 0 x.
Definition g x := E x - x * J x.

Lemma E_derive x : is_derive E x (x * E x).
Proof. unfold E. derive; auto. simpl. unfold Rdiv. field. Qed.
#[global] Instance E_diff : UnaryDiff E := {| UnaryDiff_H := E_derive |}.

Lemma J_derive x : is_derive J x (E x).
Proof. apply derive_integral. now derive. Qed.
#[global] Instance J_diff : UnaryDiff J := {| UnaryDiff_H := J_derive |}.

Lemma g_derive x : is_derive g x (- J x).
Proof. unfold g. derive; auto. ring. Qed.
#[global] Instance g_diff : UnaryDiff g := {| UnaryDiff_H := g_derive |}.

Lemma erfi_derive x : is_derive erfi x (2 / sqrt PI * exp (x ^ 2)).
Proof. apply is_derive_scal, (derive_integral (fun s => exp (s ^ 2))). now derive. Qed.
#[global] Instance erfi_diff : UnaryDiff erfi := {| UnaryDiff_H := erfi_derive |}.

Lemma E_0 : E 0 = 1.
Proof. unfold E. rewrite <- exp_0. f_equal. field. Qed.
Lemma J_0 : J 0 = 0.
Proof. apply (RInt_point 0 E). Qed.
Lemma g_0 : g 0 = 1.
Proof. unfold g. rewrite E_0. ring. Qed.
Lemma E_pos x : 0 < E x.
Proof. apply exp_pos. Qed.
Lemma E_le a b : a ^ 2 <= b ^ 2 -> E a <= E b.
Proof. intros. apply exp_le. lra. Qed.
Lemma E_ge_1 x : 1 <= E x.
Proof. rewrite <- E_0. apply E_le. nra. Qed.
Lemma E_even x : E (- x) = E x.
Proof. unfold E. f_equal. field. Qed.

Lemma constant (f : R -> R) x : (forall y, is_derive f y 0) -> f x = f 0.
Proof.
  intros. apply Rle_antisym; apply (least_at f (fun _ => 0)); auto; intros; lra.
Qed.

Lemma J_odd x : J (- x) = - J x.
Proof.
  enough (J (- x) + J x = J (- 0) + J 0) by (rewrite Ropp_0, J_0 in *; lra).
  apply (constant (fun x => J (- x) + J x)). derive; auto. rewrite E_even. ring.
Qed.
Lemma g_even x : g (- x) = g x.
Proof. unfold g. rewrite J_odd, E_even. ring. Qed.

(** [grows f f' a b] adds the fact f a <= f b, and asks for 0 <= f' between. *)
Ltac grows f f' a b :=
  let H := fresh "Grows" in
  assert (H : f a <= f b);
  [apply (rises f f'); [try lra|derive; auto; try field|cbv beta]
  |cbv beta in H; rewrite ?E_0, ?J_0, ?g_0 in H].

Lemma J_grows a b : a <= b -> b - a <= J b - J a.
Proof.
  intros. grows (fun x => J x - x) (fun x => E x - 1) a b; [|lra].
  intros x _. pose proof (E_ge_1 x). lra.
Qed.
Lemma J_ge x : 0 <= x -> x <= J x.
Proof. intros H. apply J_grows in H. rewrite J_0 in H. lra. Qed.

Lemma J_lt x : 0 < x -> J x < x * E x.
Proof.
  intros. enough (0 * E 0 - J 0 < x * E x - J x) by (rewrite J_0 in *; lra).
  apply (rises_strictly (fun x => x * E x - J x) (fun x => x * x * E x)); auto.
  - derive; auto. ring.
  - intros. apply Rmult_lt_0_compat; [nra|apply E_pos].
Qed.
Lemma J_le x : 0 <= x -> J x <= x * E x.
Proof. intros [H| <-]; [apply J_lt in H|rewrite J_0]; lra. Qed.

Lemma g_falls a b : 0 <= a < b -> g b < g a.
Proof.
  intros. apply Ropp_lt_cancel, (rises_strictly (fun x => - g x) J); [lra|derive; auto; ring|].
  intros x ?. pose proof (J_ge x). lra.
Qed.
Lemma g_le a b : 0 <= a <= b -> g b <= g a.
Proof. intros [? [| ->]]; [left; apply g_falls|]; lra. Qed.

Lemma g_parabola x : g x <= 1 - x ^ 2 / 2.
Proof.
  enough (- g 0 - 0 ^ 2 / 2 <= - g x - x ^ 2 / 2) by (rewrite g_0 in *; lra).
  apply (least_at_0 (fun x => - g x - x ^ 2 / 2) (fun x => J x - x) (fun x => E x - 1));
    try (derive; auto; field); [rewrite J_0|intros y; pose proof (E_ge_1 y)]; lra.
Qed.
Lemma g_le_1 x : g x <= 1.
Proof. pose proof (g_parabola x). nra. Qed.

Lemma g_above x : 0 <= x -> 2 - E x <= g x.
Proof.
  intros. grows (fun x => g x + E x) (fun x => x * E x - J x) 0 x; [|lra].
  intros y ?. pose proof (J_le y). lra.
Qed.

(** * The paper's erfi and M0 *)

Lemma root_2 : 0 < sqrt 2 /\ sqrt 2 ^ 2 = 2.
Proof. split; [apply sqrt_lt_R0|apply pow2_sqrt]; lra. Qed.
Lemma root_PI : 0 < sqrt PI.
Proof. apply sqrt_lt_R0, PI_RGT_0. Qed.

Lemma half_square x : (x / sqrt 2) ^ 2 = x ^ 2 / 2.
Proof. destruct root_2 as [? H2]. rewrite <- H2 at 2. field. lra. Qed.

Lemma erfi_J x : erfi (x / sqrt 2) = sqrt 2 / sqrt PI * J x.
Proof.
  destruct root_2 as [? H2]. pose proof root_PI. apply Rminus_diag_uniq.
  rewrite (constant (fun x => erfi (x / sqrt 2) - sqrt 2 / sqrt PI * J x)).
  - unfold erfi, Rdiv. rewrite J_0, Rmult_0_l, RInt_point. unfold zero. simpl. ring.
  - intros y. derive; auto. change (exp _) with (exp ((y / sqrt 2) ^ 2)).
    rewrite half_square. fold (E y). field_simplify; [rewrite H2; field|]; lra.
Qed.

Lemma M0_g x : M0 (x ^ 2 / 2) = g x.
Proof.
  destruct root_2. pose proof root_PI.
  assert (K : forall y, 0 <= y -> M0 (y ^ 2 / 2) = g y).
  { intros. unfold M0, g. rewrite sqrt_mult_alt by (left; apply PI_RGT_0).
    rewrite (sqrt_is (y ^ 2 / 2) (y / sqrt 2)), erfi_J by auto using div_nonneg, half_square.
    unfold E. field. lra. }
  destruct (Rle_dec 0 x); auto. rewrite <- g_even, <- K by lra. f_equal. field.
Qed.

Lemma as_half_square a : 0 <= a -> exists x, 0 <= x /\ a = x ^ 2 / 2.
Proof. intros. exists (sqrt (2 * a)). rewrite pow2_sqrt by lra. split; [apply sqrt_pos|lra]. Qed.

Lemma J_twice x : 0 < x -> J x < 2 * (E x - 1) / x.
Proof.
  intros. apply Rlt_div_r; auto.
  enough (2 * E 0 - 0 * J 0 < 2 * E x - x * J x) by (rewrite E_0 in *; lra).
  apply (rises_strictly (fun x => 2 * E x - x * J x) (fun x => x * E x - J x)); auto.
  - derive; auto. ring.
  - intros y ?. pose proof (J_lt y). lra.
Qed.

Theorem Lemma_5_4_holds : Lemma_5_4.
Proof.
  destruct root_2 as [? H2]. pose proof root_PI.
  assert (K : forall x, 0 < x -> erfi (x / sqrt 2) < sqrt 2 / sqrt PI * (2 * (E x - 1) / x)).
  { intros. rewrite erfi_J. apply Rmult_lt_compat_l; [now apply Rdiv_lt_0_compat|now apply J_twice]. }
  intros z Z. assert (I : sqrt PI / 2 * erfi z = RInt (fun t => exp (t ^ 2)) 0 z)
    by (unfold erfi; field; lra).
  split; [|split]; auto.
  - rewrite <- I. specialize (K (z * sqrt 2) ltac:(nra)). unfold E in K. rewrite <- half_square in K.
    replace (z * sqrt 2 / sqrt 2) with z in K by (field; lra).
    apply (Rmult_lt_compat_l (sqrt PI / 2)) in K; [|lra].
    eapply Rlt_le_trans; [apply K|]. right. field. lra.
  - rewrite sqrt_div_alt by apply PI_RGT_0. specialize (K z Z). unfold E in K. lra.
Qed.

(** * Fact A.1 *)

Lemma J_ratio a b : 0 <= a <= b -> b * J a <= a * J b.
Proof.
  intros. grows (fun x => a * J x - x * J a) (fun x => a * E x - J a) a b; [|lra].
  intros x ?. pose proof (J_le a). pose proof (E_le a x ltac:(nra)). nra.
Qed.

Lemma M0_tangent m y : 0 < m -> 0 <= y -> g y <= g m - J m / m * (y ^ 2 / 2 - m ^ 2 / 2).
Proof.
  intros. pose (f x := - g x - J m / m * (x ^ 2 / 2)). enough (f m <= f y) by (unfold f in *; lra).
  assert (0 < / m) by now apply Rinv_0_lt_compat.
  apply (least_at f (fun x => (m * J x - x * J m) * / m)); [unfold f; derive; auto; field; lra| |];
    intros x ?; [pose proof (J_ratio m x)|pose proof (J_ratio x m)]; nra.
Qed.

Lemma M0_concave : concave_on (fun x => 0 <= x) M0.
Proof.
  intros a b s A Bb S. assert (M : 0 <= s * a + (1 - s) * b) by nra.
  destruct (as_half_square _ M) as (m & [P| <-] & Hm); rewrite Hm;
    destruct (as_half_square _ A) as (x & X & ->), (as_half_square _ Bb) as (y & Y & ->);
    rewrite !M0_g.
  - pose proof (M0_tangent m x P X) as Tx. pose proof (M0_tangent m y P Y) as Ty.
    rewrite <- Hm in *. revert Tx Ty. generalize (J m / m) (x ^ 2 / 2) (y ^ 2 / 2). intros. nra.
  - rewrite g_0. pose proof (g_le_1 x). pose proof (g_le_1 y). nra.
Qed.

Lemma squeeze (f : R -> R) : (forall x, 0 < x -> - E x <= f (x ^ 2 / 2) <= -1) ->
  filterlim f (at_right 0) (locally (-1)).
Proof.
  intros H. apply (filterlim_le_le (fun a => - exp a) f (fun _ => -1) (Finite (-1))).
  - exists (mkposreal 1 Rlt_0_1). intros a _ A.
    destruct (as_half_square a) as (x & ? & ->); [lra|]. apply H. nra.
  - apply (filterlim_filter_le_1 (F := locally 0)); [apply filter_le_within|].
    replace (-1) with (- exp 0) by now rewrite exp_0.
    apply (ex_derive_continuous (fun a => - exp a)). now derive.
  - apply filterlim_const.
Qed.

Theorem Fact_A_1_holds : Fact_A_1.
Proof.
  pose proof root_PI. destruct root_2. split; [|split; [|split; [|split]]].
  - intros x X. apply (is_derive_ext (fun a => exp a - sqrt PI * sqrt a * erfi (sqrt a))).
    { intros. unfold M0. now rewrite sqrt_mult_alt by (left; apply PI_RGT_0). }
    derive; auto. destruct (as_square x X) as (s & ? & -> & ->). simpl. field. lra.
  - apply squeeze. intros x X. replace (M0 0) with (M0 (0 ^ 2 / 2)) by (f_equal; field).
    rewrite !M0_g, g_0. split; [apply Rle_div_r|apply Rle_div_l]; try nra.
    + pose proof (J_twice x X) as T. apply Rlt_div_r in T; auto. pose proof (J_le x). unfold g.
      assert (x * J x <= x * (x * E x)) by nra. lra.
    + pose proof (g_parabola x). lra.
  - apply squeeze. intros x X.
    rewrite (sqrt_is (x ^ 2 / 2) (x / sqrt 2)), erfi_J by (auto using half_square; apply div_nonneg; lra).
    replace (_ * _) with (- J x / x); [|field_simplify; try lra].
    + pose proof (J_le x). pose proof (J_ge x). split; [apply Rle_div_r|apply Rle_div_l]; lra.
    + rewrite H1. field. lra.
  - intros a b ?. destruct (as_half_square a) as (x & ? & ->), (as_half_square b) as (y & ? & ->);
      try lra. rewrite !M0_g. apply g_falls. nra.
  - exact M0_concave.
Qed.

(** * Lemmas A.3 and A.4 *)

Lemma g_below x : x ^ 2 * E x / (x ^ 4 + x ^ 2 + 2) <= 1 - g x.
Proof.
  pose (d x := x ^ 4 + x ^ 2 + 2). assert (D : forall x, 0 < d x) by (intros; unfold d; nra).
  pose (f x := - g x - x ^ 2 * E x / d x).
  enough (H : f 0 <= f x) by (unfold f, d in H; rewrite g_0, E_0 in H; lra).
  apply (least_at_0 f (fun x => J x - E x * (x ^ 7 - x ^ 5 + 2 * x ^ 3 + 4 * x) / d x ^ 2)
    (fun x => E x * (4 * (x ^ 5) ^ 2 + 6 * (x ^ 3) ^ 2 + 50 * (x ^ 2) ^ 2 + 4 * x ^ 2) / d x ^ 3)).
  1,2: intros y; specialize (D y); unfold f, d in *; derive; [simpl in *; nra|field; lra].
  - rewrite J_0. unfold d. field.
  - intros y. apply div_nonneg; [|now apply pow_lt]. apply Rmult_le_pos; [left; apply E_pos|].
    generalize (pow2_ge_0 (y ^ 5)) (pow2_ge_0 (y ^ 3)) (pow2_ge_0 (y ^ 2)) (pow2_ge_0 y). lra.
Qed.

Theorem Lemma_A_3_holds : Lemma_A_3.
Proof.
  intros x. rewrite M0_g. pose proof (g_below x) as H. unfold E in H. split; intros; [|lra].
  eapply Rge_trans; [apply Rle_ge, H|]. right. field. nra.
Qed.

Lemma E_circle z s : 0 < s -> s ^ 2 = 1 - z ^ 2 -> E z <= / s.
Proof.
  intros S H. rewrite <- (Rmult_1_l (/ s)). apply (Rle_div_r _ 1); auto.
  assert (K : E z ^ 2 * exp (- z ^ 2) = 1).
  { unfold E. simpl. rewrite !Rmult_1_r, <- !exp_plus, <- exp_0. f_equal. field. }
  pose proof (exp_ineq1_le (- z ^ 2)). assert ((E z * s) ^ 2 <= 1); [|nra].
  rewrite Rpow_mult_distr, H. pose proof (pow2_ge_0 (E z)). nra.
Qed.

Lemma g_circle z : 0 <= z < 1 -> sqrt (1 - z ^ 2) <= g z.
Proof.
  intros. pose (f x := g x - sqrt (1 - x ^ 2)).
  enough (K : f 0 <= f z) by (unfold f in K; rewrite g_0, (sqrt_is (1 - 0 ^ 2) 1) in K; lra).
  apply (rises f (fun x => x * / sqrt (1 - x ^ 2) - J x)); [lra| |]; intros x X;
    destruct (as_square (1 - x ^ 2)) as (s & S & Hs & Hx); try nra.
  - unfold f. derive; [nra|]. change (sqrt _) with (sqrt (1 - x ^ 2)). rewrite Hs. field. lra.
  - rewrite Hs. pose proof (E_circle x s S (eq_sym Hx)). pose proof (J_le x). nra.
Qed.

Lemma g_two_sides z s x : 0 <= z -> 0 < s -> s ^ 2 = 1 - z ^ 2 ->
  2 * s * g (x / s) <= g (x + z) + g (x - z).
Proof.
  intros Z S H. pose (f x := g (x + z) + g (x - z) - 2 * s * g (x / s)).
  enough (K : f 0 <= f x).
  { unfold f, Rdiv in K. rewrite Rplus_0_l, Rminus_0_l, g_even, Rmult_0_l, g_0 in K.
    pose proof (g_circle z ltac:(nra)) as C. rewrite (sqrt_is _ s) in C; unfold Rdiv; lra. }
  apply (least_at_0 f (fun x => 2 * J (x / s) - J (x + z) - J (x - z))
                      (fun x => 2 * (/ s * E (x / s)) - (E (x + z) + E (x - z)))).
  1,2: unfold f; derive; auto; unfold Rminus, Rdiv; field; lra.
  - unfold Rdiv. rewrite Rplus_0_l, Rminus_0_l, J_odd, Rmult_0_l, J_0. ring.
  - intros y. assert (A : E (y + z) + E (y - z) = E z * E y * (exp (y * z) + exp (- (y * z)))).
    { unfold E. rewrite Rmult_plus_distr_l, <- !exp_plus. f_equal; f_equal; field. }
    assert (Y : E y * E (y * z) <= E (y / s)).
    { unfold E. rewrite <- exp_plus. apply exp_le. set (u := y / s).
      replace y with (u * s) by (unfold u; field; lra). rewrite !Rpow_mult_distr, H.
      pose proof (pow2_ge_0 (u * z ^ 2)). lra. }
    pose proof (cosh_bound (y * z)) as C. fold (E (y * z)) in C.
    generalize (E_pos z) (E_pos y) (E_pos (y * z)) (E_circle z s S H). intros.
    assert (E z * (E y * E (y * z)) <= / s * E (y / s)) by (apply Rmult_le_compat; nra).
    apply (Rmult_le_compat_l (E z * E y)) in C; nra.
Qed.

Theorem Lemma_A_4_holds : Lemma_A_4.
Proof.
  intros z x Z. destruct (as_square (1 - z ^ 2)) as (s & S & -> & H); [nra|].
  replace (x ^ 2 / _) with ((x / s) ^ 2 / 2) by (rewrite H; field; lra).
  rewrite !M0_g. apply Rle_ge, g_two_sides; lra.
Qed.
