(** A one-sided Taylor bound for phi, which holds across its kink at 0. So nothing is smoothed. *)
From Experts Require Export Continuous Continuity.

Lemma phi_scaled t x : 0 < t -> phi t x = sqrt t * g (scaled t x).
Proof.
  intros. rewrite phi_sqrt by auto. unfold G. now rewrite cut_div by now apply sqrt_lt_R0.
Qed.

Lemma time_slope_pos t x : 0 < t -> 0 < time_slope t x.
Proof. intros T. pose proof (sqrt_lt_R0 t T). apply Rdiv_lt_0_compat; [apply E_pos|lra]. Qed.

(** It falls with t, and rises with x. *)
Lemma time_slope_le s t x y : 0 < s <= t -> x <= y -> time_slope t x <= time_slope s y.
Proof.
  intros. assert (0 < sqrt s) by (apply sqrt_lt_R0; lra).
  assert (sqrt s <= sqrt t) by (apply sqrt_le_1_alt; lra).
  assert (Scaled : scaled t x <= scaled s y).
  { apply Rmult_le_compat; auto using Rmax_r, Rle_max_compat_r, Rinv_le_contravar.
    left. apply Rinv_0_lt_compat. lra. }
  apply Rmult_le_compat.
  - left. apply E_pos.
  - left. apply Rinv_0_lt_compat. lra.
  - apply E_le, pow_incr. split; auto. apply scaled_nonneg. lra.
  - apply Rinv_le_contravar; lra.
Qed.

(** - phi_x rises no faster than 2 phi_t. *)
Lemma phi_x_step t x y : 0 < t -> x <= y ->
  J (scaled t y) - J (scaled t x) <= 2 * time_slope t y * (y - x).
Proof.
  intros T XY. pose proof (sqrt_lt_R0 t T) as Root. pose proof (Rinv_0_lt_compat _ Root).
  pose proof (scaled_nonneg t x T).
  assert (Gap : 0 <= scaled t y - scaled t x <= (y - x) / sqrt t).
  { unfold scaled, Rdiv, Rmax. repeat destruct Rle_dec; nra. }
  replace (2 * _ * _) with (E (scaled t y) * ((y - x) / sqrt t)) by (unfold time_slope; field; lra).
  set (a := scaled t x) in *. set (b := scaled t y) in *. pose proof (E_pos b).
  enough (E b * a - J a <= E b * b - J b) by nra.
  apply (rises (fun z => E b * z - J z) (fun z => E b - E z)); [lra|derive; auto; ring|].
  intros z ?. pose proof (E_le z b). nra.
Qed.

Lemma phi_time_step s t x : 0 < s <= t -> time_slope t x * (t - s) <= phi t x - phi s x.
Proof.
  intros ST. enough (phi s x - time_slope t x * s <= phi t x - time_slope t x * t) by lra.
  apply (rises (fun u => phi u x - time_slope t x * u) (fun u => time_slope u x - time_slope t x)).
  - lra.
  - intros. apply (is_derive_minus (fun u => phi u x)); [apply phi_t_derive; lra|derive; auto; ring].
  - intros u ?. pose proof (time_slope_le u t x x). lra.
Qed.

Lemma phi_space_step t x y : 0 < t ->
  phi_x t x * (y - x) - time_slope t (Rmax x y) * (y - x) ^ 2 <= phi t y - phi t x.
Proof.
  intros T. set (k := time_slope t (Rmax x y)).
  pose (gap z := phi t z + (J (scaled t x) * z + k * (z - x) ^ 2)).
  rewrite phi_x_is by auto. enough (gap x <= gap y) by (unfold gap, scaled in *; lra).
  apply (least_at gap (fun z => - J (scaled t z) + (J (scaled t x) + 2 * k * (z - x)))).
  - intros. apply (is_derive_plus (phi t)); [now apply phi_x_derive|].
    generalize (J (scaled t x)). derive; auto. ring.
  - intros z ?. generalize (phi_x_step t x z T) (Rmax_r x y) (time_slope_le t t z (Rmax x y)).
    fold k. nra.
  - intros z ?. generalize (phi_x_step t z x T) (Rmax_l x y) (time_slope_le t t x (Rmax x y)).
    fold k. nra.
Qed.

Section Continuity.
Context {T : Type} {F : (T -> Prop) -> Prop} {Is_filter : Filter F} {z : T}.
Notation cont := (continuous_along F z).
Variables time x : T -> R.
Hypotheses (Time : cont time) (Positive : 0 < time z) (Position : cont x).

Lemma along_root : cont (fun y => sqrt (time y)).
Proof. exact (along_comp sqrt time Time (continuous_sqrt _)). Qed.

Lemma along_scaled : cont (fun y => scaled (time y) (x y)).
Proof. apply along_div; [termwise|apply along_root|now apply Rgt_not_eq, sqrt_lt_R0]. Qed.

Lemma along_time_slope : cont (fun y => time_slope (time y) (x y)).
Proof.
  apply along_div.
  - apply (along_smooth E _ along_scaled). now derive.
  - apply along_mult; [apply along_const|apply along_root].
  - pose proof (sqrt_lt_R0 _ Positive). lra.
Qed.
End Continuity.
