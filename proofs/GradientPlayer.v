(** The drift of a smooth potential, along the game of its own gradient player: Lemma 4.1.

    The weights may jump where the gradient vanishes. But its entries have one sign, so there each is
    at an extreme value. Then the Hessian vanishes too, and the weights do not matter. *)
From Experts Require Export Ito.

Lemma excess_entry n p i : simplex n p -> all k < n, Rabs (e i k - p k) <= 1.
Proof.
  intros [Nonneg Total] k Hk. generalize (Nonneg k Hk) (term_le_sum n p Nonneg k Hk).
  intros. apply Rabs_le. by_e i k; lra.
Qed.

Lemma excess_pairing n p Q q i j : simplex n p -> (all k < n, all l < n, Rabs (Q k l) <= q) ->
  Rabs (regret_bracket n Q p i j) <= n * n * q.
Proof.
  intros Simplex Bounded. replace (n * n * q) with (n * (n * (1 * q * 1))) by ring.
  do 2 (apply sum_abs_le; intros). rewrite !Rabs_mult.
  repeat apply Rmult_le_compat; eauto using Rabs_pos, Rmult_le_pos, excess_entry.
Qed.

(** The integrand of (7) is at least that of (8). *)
Lemma separable_drift n (H Sigma : nat -> vector) p : correlation n Sigma -> simplex n p ->
  (all i < n, H i i <= 0 /\ all j < n, i <> j -> H i j = 0) ->
  2 * (Σ_(i < n) H i i) <= 1 / 2 * pairing n H (regret_bracket n Sigma p).
Proof.
  intros Corr Simplex Diagonal. unfold pairing. rewrite <- !sum_scale. apply sum_le. intros i Hi.
  destruct (Diagonal i Hi) as [Concave Off].
  rewrite (sum_ext _ _ (fun j => e i j * (H i i * form n Sigma (fun k => e i k - p k)))).
  - rewrite (sum_e n (fun _ => _)) by auto. pose proof (form_le_4 n Sigma p Corr Simplex i Hi). nra.
  - intros j Hj. destruct (Nat.eq_dec i j) as [<-|].
    + now rewrite e_same, Rmult_1_l.
    + rewrite Off by auto. replace (e i j) with 0 by (by_e i j; easy). ring.
Qed.

Section Game.
Context {n : nat} {P : partitions} {G : path} {Sigma : R -> nat -> vector} {A : R -> R} {sign : R}.
Context {F Ft : R -> vector -> R} {Fx : R -> vector -> vector} {Fxx : R -> vector -> nat -> vector}.
Let X := path_regret G A.
Let p t := normalise n (Fx t (X t)) (uniform n).
Hypotheses (N : 0 < n) (Shrinking : shrinking P) (Gains : expert_gains n P G Sigma).
Hypotheses (Smooth : smooth n F Ft Fx Fxx) (Nonzero : sign <> 0).
Hypothesis Signed : forall t x, 0 < t -> all i < n, 0 <= sign * Fx t x i.
Hypotheses (Earns : earns n P p G A) (Chain : chain_rules n P p G A (fun t => sum n (Fx t (X t)))).

Let Cont : continuous_path n X := regret_continuous Gains Earns.
Let integrand t := Ft t (X t) + 1 / 2 * pairing n (Fxx t (X t)) (regret_bracket n (Sigma t) (p t)).

Lemma weights_signed t i : p t i = normalise n (fun i => sign * Fx t (X t) i) (uniform n) i.
Proof. symmetry. now apply (normalise_scale _ _ _ _ sign). Qed.

Lemma weights_simplex t : 0 < t -> simplex n (p t).
Proof.
  intros T. apply (simplex_ext n _ _ (weights_signed t)), normalise_simplex;
    auto using uniform_simplex.
Qed.

(** The potential has no martingale part. *)
Lemma gradient_term_vanishes a b : 0 < a <= b ->
  sums_to P (fun s t => dot n (Fx s (X s)) (increment X s t)) a b 0.
Proof.
  intros AB. apply (sums_eq (sums_scale (-1) (proj2 (Chain a b AB)))); [|ring].
  intros s t ?. unfold X at 3. rewrite (gradient_increment n _ p); [ring|].
  intros i Hi. apply (Rmult_eq_reg_l sign); auto.
  rewrite weights_signed, <- Rmult_assoc, <- sum_scale.
  apply (normalise_proportional n (fun i => sign * Fx s (X s) i)); auto. apply Signed. lra.
Qed.

(** * Where the gradient is not 0 *)

Lemma drift_where_steep t : 0 < t -> sum n (Fx t (X t)) <> 0 ->
  continuous integrand t /\ has_rate P t (beyond_gradient n F Fx X) (integrand t).
Proof.
  intros T Steep. assert (Cp : all k < n, continuous (fun s => p s k) t).
  { apply (normalise_continuous n (fun s => Fx s (X s))); auto.
    exact (gradient_continuous Cont Smooth t T). }
  split.
  - apply (drift_continuous Cont Smooth); auto. intros. unfold regret_bracket.
    pose proof (covariance_continuous Gains t). termwise.
  - apply (remainder_rate_from_brackets Shrinking Cont Smooth); auto.
    exact (regret_rate Shrinking Gains T p A _ Chain Cp).
Qed.

(** * Where it is *)

Lemma hessian_vanishes t x : 0 < t -> sum n (Fx t x) = 0 -> all i < n, all j < n, Fxx t x i j = 0.
Proof.
  intros T Flat i Hi j Hj. destruct (Smooth t x T) as (_ & _ & Second & _).
  specialize (Second (e j) 0 i Hi). rewrite ray_start in Second. unfold dot in Second.
  rewrite (sum_ext _ _ (fun k => e j k * Fxx t x i k)), sum_e in Second by (auto; intros; ring).
  apply (is_derive_scal _ _ sign), is_derive_Reals in Second.
  enough (sign * Fxx t x i j = 0) by nra.
  apply (deriv_minimum _ (-1) 1 0 (exist _ _ Second)); try lra. intros. rewrite ray_start.
  rewrite (terms_zero n _ (Signed t x T)); auto. rewrite sum_scale, Flat. ring.
Qed.

(** Whatever the weights do, |dR|^2 is at most a multiple of |dG|^2 and the squared error. *)
Lemma regret_square_le u v : 0 < u -> let y := increment G u v in
  dot n (increment X u v) (increment X u v) <=
    n * 2 * (riemann_error n p G A u v ^ 2 + n * n * dot n y y).
Proof.
  intros U y. rewrite Rmult_assoc, <- sum_const. apply sum_le. intros i Hi.
  unfold X. rewrite (regret_increment n p) by auto. fold y.
  pose proof (excess_pairing n (p u) _ _ i i (weights_simplex u U) (outer_le n y)) as Le.
  set (z := dot n (fun j => e i j - p u j) y). replace (regret_bracket _ _ _ _ _) with (z * z) in Le.
  - apply Rabs_le_between in Le. pose proof (pow2_ge_0 (z + riemann_error n p G A u v)). lra.
  - unfold z, dot, outer. rewrite <- sum_product. do 2 (apply sum_ext; intros). ring.
Qed.

Lemma drift_where_flat t : 0 < t -> sum n (Fx t (X t)) = 0 ->
  continuous integrand t /\ has_rate P t (beyond_gradient n F Fx X) (integrand t).
Proof.
  intros T Flat. pose proof (hessian_vanishes t (X t) T Flat) as Hessian. split.
  - apply (along_plus (z := t) (fun s => Ft s (X s))).
    { now apply (time_derivative_continuous Cont Smooth). }
    apply along_mult; [apply along_const|]. do 2 (apply along_sum; intros).
    apply (vanishing_times_bounded _ _ t (n * n * 1)); auto.
    + now apply (hessian_continuous Cont Smooth).
    + intros s S. apply excess_pairing; [now apply weights_simplex|].
      intros. apply Rabs_le, (entries n); auto. apply Gains.
  - assert (Zero : forall Q, pairing n (Fxx t (X t)) Q = 0).
    { intros. do 2 (apply sum_zero; intros). rewrite Hessian; auto. ring. }
    pose proof (rate_null T _ (fun a b AB => proj1 (Chain a b AB))) as Squared_error.
    pose proof (rate_sum n (fun i Hi => gain_rate Gains T i Hi i Hi)) as Squared_gains.
    unfold integrand. rewrite Zero. apply (remainder_rate Shrinking Cont Smooth t 0 T
      (rate_scale (n * 2) (rate_linear (n * n) Squared_error Squared_gains))).
    + intros u v [U _]. now apply regret_square_le.
    + apply (rate_eq rate_zero); auto.
Qed.

(** * Equations (7) and (8) *)

Lemma drift_identity a b : 0 < a <= b -> is_RInt integrand a b (F b (X b) - F a (X a)).
Proof.
  intros AB.
  assert (Drift : forall t, 0 < t ->
    continuous integrand t /\ has_rate P t (beyond_gradient n F Fx X) (integrand t)).
  { intros t T. destruct (Req_dec (sum n (Fx t (X t))) 0);
      auto using drift_where_flat, drift_where_steep. }
  pose proof (ito_integral Shrinking Cont Smooth integrand a b AB
    (fun t T => proj1 (Drift t T)) (fun t T => proj2 (Drift t T))) as Ito.
  pose proof (sums_unique Ito (gradient_term_vanishes a b AB)).
  replace (_ - _) with (RInt integrand a b) by lra. apply integrable; try lra. apply Drift.
Qed.

Lemma drift_inequality a b : 0 < a <= b -> separable_concave n Fxx -> exists lower : R,
  is_RInt (fun t => Ft t (X t) + 2 * (Σ_(i < n) Fxx t (X t) i i)) a b lower /\
  lower <= F b (X b) - F a (X a).
Proof.
  intros AB Separable. set (least := fun t => Ft t (X t) + _).
  assert (Integral : is_RInt least a b (RInt least a b)).
  { apply integrable; try lra. intros t T. pose proof (time_derivative_continuous Cont Smooth t T).
    pose proof (hessian_continuous Cont Smooth t T). unfold least. termwise. }
  eexists. split; [exact Integral|].
  apply (is_RInt_le _ _ a b _ _ (proj2 AB) Integral (drift_identity a b AB)). intros t ?.
  apply Rplus_le_compat_l, separable_drift; [apply Gains|apply weights_simplex|apply Separable]; lra.
Qed.
End Game.

Theorem Lemma_4_1_for_every_path_holds : Lemma_4_1_for_every_path.
Proof.
  intros n P F Ft Fx Fxx G Sigma A a b N Shrinking Gains Smooth (sign & Nonzero & Signed).
  intros X p Earns Chain AB. split.
  - now apply (drift_identity N Shrinking Gains Smooth Nonzero Signed).
  - now apply (drift_inequality N Shrinking Gains Smooth Nonzero Signed).
Qed.
