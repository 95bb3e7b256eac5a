(** The function phi: Lemmas A.2 and 4.10, and the two steps that every regret bound shares. *)
From Experts Require Export Lambda.

Definition G x := g (Rmax x 0).

Lemma G_derive x : is_derive G x (- J (Rmax x 0)).
Proof. apply (derive_cut g (fun x => - J x)); [exact g_derive|rewrite J_0; ring]. Qed.
#[global] Instance G_diff : UnaryDiff G := {| UnaryDiff_H := G_derive |}.

Lemma cut_div x s : 0 < s -> Rmax (x / s) 0 = Rmax x 0 / s.
Proof.
  intros S. apply Rinv_0_lt_compat in S. unfold Rmax, Rdiv. do 2 destruct Rle_dec; nra.
Qed.

Lemma phi_G s x : 0 < s -> phi (s ^ 2) x = s * G (x / s).
Proof.
  intros. unfold phi, G. rewrite sqrt_pow2, cut_div, <- M0_g by lra. do 2 f_equal. field. lra.
Qed.

Lemma phi_sqrt t x : 0 < t -> phi t x = sqrt t * G (x / sqrt t).
Proof. intros T. destruct (as_square t T) as (s & ? & -> & ->). now apply phi_G. Qed.

Lemma G_falls x y : x <= y -> G y <= G x.
Proof. intros. apply g_le. split; [apply Rmax_r|now apply Rle_max_compat_r]. Qed.

Lemma G_flat x : x <= 0 -> G x = 1.
Proof. intros. unfold G. now rewrite Rmax_right, g_0. Qed.

Lemma g_le_G x : g x <= G x.
Proof. unfold G, Rmax. destruct Rle_dec; [rewrite g_0; apply g_le_1|lra]. Qed.

Lemma G_concave : concave G.
Proof.
  intros x y s _ _ S. set (m := s * x + (1 - s) * y).
  assert (T : forall u, G u <= G m - J (Rmax m 0) * (u - m)).
  { intros u. pose (f v := - G v - J (Rmax m 0) * v). enough (f m <= f u) by (unfold f in *; lra).
    apply (least_at f (fun v => J (Rmax v 0) - J (Rmax m 0))); [unfold f; derive; auto; ring| |];
      intros v ?; [pose proof (J_grows (Rmax m 0) (Rmax v 0))|pose proof (J_grows (Rmax v 0) (Rmax m 0))];
      pose proof (Rle_max_compat_r m v 0); pose proof (Rle_max_compat_r v m 0); lra. }
  generalize (T x) (T y). generalize (G m) (J (Rmax m 0)). unfold m. intros. nra.
Qed.

Lemma phi_concave t : 0 < t -> concave (phi t).
Proof.
  intros T x y u _ _ U. destruct (as_square t T) as (s & ? & _ & ->). rewrite !phi_G by auto.
  pose proof (G_concave (x / s) (y / s) u I I U).
  replace ((u * x + (1 - u) * y) / s) with (u * (x / s) + (1 - u) * (y / s)) by (field; lra). nra.
Qed.

Lemma phi_falls t x y : 0 < t -> x <= y -> phi t y <= phi t x.
Proof.
  intros T ?. destruct (as_square t T) as (s & S & _ & ->). rewrite !phi_G by auto.
  apply Rmult_le_compat_l, G_falls; [lra|]. apply Rinv_0_lt_compat in S. nra.
Qed.

Lemma phi_flat t x : x <= 0 -> phi t x = sqrt t.
Proof.
  intros. unfold phi. rewrite Rmax_right by auto.
  replace (0 ^ 2 / (2 * t)) with (0 ^ 2 / 2) by (unfold Rdiv; ring). rewrite M0_g, g_0. ring.
Qed.

Lemma phi_le_sqrt t x : 0 < t -> phi t x <= sqrt t.
Proof.
  intros. rewrite <- (phi_flat t (Rmin x 0)) by apply Rmin_r. apply phi_falls, Rmin_l. auto.
Qed.

(** * Derivatives *)

Lemma phi_x_derive t x : 0 < t -> is_derive (phi t) x (- J (Rmax x 0 / sqrt t)).
Proof.
  intros T. destruct (as_square t T) as (s & S & -> & ->).
  apply (is_derive_ext (fun y => s * G (y / s))); [intros; now rewrite phi_G|].
  derive; auto. rewrite <- cut_div by auto. unfold Rdiv. field. lra.
Qed.

Lemma phi_x_is t x : 0 < t -> phi_x t x = - J (Rmax x 0 / sqrt t).
Proof. intros. now apply is_derive_unique, phi_x_derive. Qed.

Lemma phi_xx_right t x : 0 < t -> 0 < x -> is_derive (phi_x t) x (- E (x / sqrt t) / sqrt t).
Proof.
  intros T X. apply (derive_near _ (fun y => - J (y / sqrt t)) _ _ x X).
  - intros. now rewrite phi_x_is, Rmax_left by lra.
  - derive; auto. unfold Rdiv. ring.
Qed.

Lemma phi_xx_left t x : 0 < t -> x < 0 -> is_derive (phi_x t) x 0.
Proof.
  intros T X. apply (derive_near _ (fun y => - J (0 / sqrt t)) _ _ (- x)); [lra| |now derive].
  intros. now rewrite phi_x_is, Rmax_right by lra.
Qed.

Lemma phi_t_derive t x : 0 < t ->
  is_derive (fun s => phi s x) t (E (Rmax x 0 / sqrt t) / (2 * sqrt t)).
Proof.
  intros T. apply (derive_near _ (fun s => sqrt s * g (Rmax x 0 / sqrt s)) _ _ t T).
  - intros. rewrite phi_sqrt by lra. unfold G. now rewrite cut_div by (apply sqrt_lt_R0; lra).
  - pose proof (sqrt_lt_R0 t T). derive; [lra|]. unfold g, Rdiv. field. lra.
Qed.

Theorem Lemma_A_2_holds : Lemma_A_2.
Proof.
  intros t x T. destruct root_2. pose proof root_PI. destruct (as_square t T) as (s & S & Hs & Ht).
  assert (K : forall y, exp (y ^ 2 / (2 * t)) = E (y / s))
    by (intros; unfold E; f_equal; rewrite Ht; field; lra).
  rewrite !K. split; [now apply phi_concave|]. split; [intros; now apply phi_falls|].
  conjuncts; intros.
  - eapply derive_eq; [now apply phi_x_derive|]. rewrite Rmax_left, sqrt_div_alt, sqrt_mult_alt, Hs by lra.
    replace (x / (sqrt 2 * s)) with (x / s / sqrt 2) by (field; lra). rewrite erfi_J. field. lra.
  - eapply derive_eq; [now apply phi_xx_right|]. rewrite Hs. field. lra.
  - eapply derive_eq; [now apply phi_t_derive|]. rewrite Hs. field. lra.
  - eapply derive_eq; [now apply phi_x_derive|]. unfold Rdiv. rewrite Rmax_right, Rmult_0_l, J_0 by assumption. ring.
  - now apply phi_xx_left.
Qed.

(** * The discrete backwards heat inequality, for any step b *)

Lemma heat v b x : 0 < v -> 0 <= b -> 2 * phi v x <= phi (v + b ^ 2) (x + b) + phi (v + b ^ 2) (x - b).
Proof.
  intros Hv Hb. assert (W : 0 < v + b ^ 2) by nra.
  assert (K : forall y, 0 <= y -> 2 * phi v y <= phi (v + b ^ 2) (y + b) + phi (v + b ^ 2) (y - b)).
  { intros y Y. destruct (as_square _ W) as (w & ? & _ & Hw). rewrite Hw.
    destruct (as_square v Hv) as (s & ? & _ & ->). rewrite !phi_G by auto.
    assert (T : 2 * (s / w) * g (y / w / (s / w)) <= g (y / w + b / w) + g (y / w - b / w)).
    { apply g_two_sides; auto using div_nonneg, Rdiv_lt_0_compat. field_simplify_eq; lra. }
    replace (y / w / (s / w)) with (y / s) in T by (field; lra).
    unfold G at 1. rewrite Rmax_left, Rdiv_plus_distr by now apply div_nonneg.
    replace ((y - b) / w) with (y / w - b / w) by lra.
    replace (2 * _) with (w * (2 * (s / w) * g (y / s))) by (field; lra).
    pose proof (g_le_G (y / w + b / w)). pose proof (g_le_G (y / w - b / w)). nra. }
  destruct (Rle_dec 0 x); auto. specialize (K 0 (Rle_refl 0)). rewrite (phi_flat v) in * by lra.
  pose proof (phi_falls _ (x + b) (0 + b) W). pose proof (phi_falls _ (x - b) (0 - b) W). lra.
Qed.

Theorem Lemma_4_10_holds : Lemma_4_10.
Proof.
  intros t x T. pose proof (heat (t - 1) 1 x) as H. replace (t - 1 + 1 ^ 2) with t in H by ring.
  unfold D_t, D_xx. lra.
Qed.

Lemma first_step b : 0 < b -> 0 <= phi (b ^ 2) b + phi (b ^ 2) (- b).
Proof.
  intros. rewrite (phi_flat _ (- b)), sqrt_pow2, phi_G by lra. replace (b / b) with 1 by (field; lra).
  pose proof (g_le_G 1) as K. unfold g in K. pose proof (J_le 1). nra.
Qed.

Lemma chord f x b y : concave f -> 0 < b -> - b <= y <= b ->
  (f (x + b) + f (x - b)) / 2 - (f (x - b) - f (x + b)) * y / (2 * b) <= f (x + y).
Proof.
  intros C ? ?. set (s := (y + b) / (2 * b)).
  assert (S : 0 <= s <= 1) by (split; [apply div_nonneg|apply Rle_div_l]; lra).
  replace (x + y) with (s * (x + b) + (1 - s) * (x - b)) by (unfold s; field; lra).
  eapply Rle_trans; [|now apply C]. right. unfold s. field. lra.
Qed.

(** A step y that is orthogonal to the weights loses nothing to the mean of the two extreme steps. *)
Lemma potential_step n (prior x y : vector) t b : 0 < t -> 0 < b ->
  (all i < n, 0 <= prior i /\ - b <= y i <= b) ->
  Σ_(i < n) prior i * (phi t (x i - b) - phi t (x i + b)) * y i = 0 ->
  Σ_(i < n) prior i * ((phi t (x i + b) + phi t (x i - b)) / 2) <= Σ_(i < n) prior i * phi t (x i + y i).
Proof.
  intros T Hb H Z. apply (f_equal (Rmult (/ (2 * b)))) in Z. rewrite <- sum_scale, Rmult_0_r in Z.
  rewrite <- (Rminus_0_r (sum _ _)), <- Z, <- sum_minus. apply sum_le. intros i Hi.
  destruct (H i Hi) as [P Y]. pose proof (chord _ (x i) b (y i) (phi_concave t T) Hb Y) as C.
  apply (Rmult_le_compat_l _ _ _ P) in C. lra.
Qed.

(** From the potential to regret: weights of mass m lie at q or above, and the others add at most
    sqrt t each. *)
Lemma potential_to_regret n (w x : vector) t q m a : 0 < t -> 0 < m -> 0 <= a ->
  (all i < n, 0 <= w i) -> m <= Σ_(i < n) (when q <= x i then w i else 0) ->
  (sum n w - m * (1 + a)) * sqrt t <= Σ_(i < n) w i * phi t (x i) -> q <= lambda a * sqrt t.
Proof.
  intros T M A W Mass Pot. pose proof (phi_le_sqrt t q T) as Q. pose proof (sqrt_lt_R0 t T) as S.
  assert (K : Σ_(i < n) w i * phi t (x i) <=
              Σ_(i < n) (w i * sqrt t - (when q <= x i then w i else 0) * (sqrt t - phi t q))).
  { apply sum_le. intros i Hi. specialize (W i Hi). pose proof (phi_le_sqrt t (x i) T).
    destruct Rle_dec as [L|]; [apply (phi_falls t) in L; auto|]; nra. }
  rewrite sum_minus, !sum_scale_r in K.
  assert (L : m * (- a * sqrt t) <= m * phi t q) by nra. apply Rmult_le_reg_l in L; auto.
  rewrite phi_sqrt in L by auto. apply Rle_div_l; auto.
  eapply Rle_trans; [apply (Rmax_l _ 0)|]. apply below_lambda; auto. unfold G in L. nra.
Qed.
