(** Itô's formula for every path: Theorem 3.1. *)
From Experts Require Export Brackets Taylor.

Section Path.
Context {n : nat} {P : partitions} {X : path}.
Context {F Ft : R -> vector -> R} {Fx : R -> vector -> vector} {Fxx : R -> vector -> nat -> vector}.
Hypotheses (Shrinking : shrinking P) (Cont : continuous_path n X) (Smooth : smooth n F Ft Fx Fxx).

Notation remainder := (beyond_gradient n F Fx X).
Notation square u v := (dot n (increment X u v) (increment X u v)).

(** * Brackets that have a rate, as the paper's do *)

(** It is enough that the Hessian's term has a rate, and that |dX|^2 is below something that has. *)
Lemma remainder_rate t {W w} q : 0 < t ->
  has_rate P t W w -> (forall u v, 0 < u <= v -> square u v <= W u v) ->
  has_rate P t (fun u v => pairing n (Fxx t (X t)) (outer (increment X u v))) q ->
  has_rate P t remainder (Ft t (X t) + 1 / 2 * q).
Proof.
  intros T HW Dominated Hessian. pose proof (rate_time T Shrinking) as Time.
  rewrite <- (Rmult_1_r (Ft t (X t))).
  apply (rate_perturb Shrinking (rate_linear _ (rate_scale _ Time) Hessian) (rate_plus Time HW)).
  intros eps Eps. exists (fun _ _ => 0). split; [apply rate_zero|].
  given (nearby_positive t T, taylor_on_cells Cont Smooth t eps T Eps). cbv zeta.
  intros u v ? ? ?. specialize (Dominated u v ltac:(lra)). nra.
Qed.

Lemma remainder_rate_from_brackets t (Q : nat -> vector) : 0 < t ->
  (all i < n, all j < n, has_rate P t (fun u v => increment X u v i * increment X u v j) (Q i j)) ->
  has_rate P t remainder (Ft t (X t) + 1 / 2 * pairing n (Fxx t (X t)) Q).
Proof.
  intros T Bracket. apply (remainder_rate t _ T (rate_sum n (fun i Hi => Bracket i Hi i Hi))).
  - intros. apply Rle_refl.
  - apply rate_sum. intros i Hi. apply rate_sum. intros j Hj. now apply rate_scale, Bracket.
Qed.

Lemma drift_continuous (Q : R -> nat -> vector) t : 0 < t ->
  (all i < n, all j < n, continuous (fun s => Q s i j) t) ->
  continuous (fun s => Ft s (X s) + 1 / 2 * pairing n (Fxx s (X s)) (Q s)) t.
Proof.
  intros T CQ. pose proof (time_derivative_continuous Cont Smooth t T).
  pose proof (hessian_continuous Cont Smooth t T). unfold pairing. termwise.
Qed.

(** If the remainder has a continuous rate, then Itô's integral exists, and the formula holds. *)
Lemma ito_integral (r : R -> R) a b : 0 < a <= b ->
  (forall t, 0 < t -> continuous r t) -> (forall t, 0 < t -> has_rate P t remainder (r t)) ->
  sums_to P (fun s t => dot n (Fx s (X s)) (increment X s t)) a b
    (F b (X b) - F a (X a) - RInt r a b).
Proof.
  intros AB C Rate.
  pose proof (telescopes Shrinking _ a b AB (value_continuous Cont Smooth)) as Change.
  apply (sums_eq (sums_linear (-1) Change (rate_integral P _ r a b Shrinking AB C Rate)));
    intros; unfold beyond_gradient; ring.
Qed.

(** * Any continuous bracket

    It may have no rate, so errors are measured against its trace. *)

Variable Q : R -> nat -> vector.
Hypothesis Cont_Q : all i < n, continuous_path n (fun t => Q t i).
Hypothesis Bracket : all i < n, all j < n, forall u v, 0 < u <= v ->
  sums_to P (fun s t => increment X s t i * increment X s t j) u v (Q v i j - Q u i j).

Let dQ u v i j := Q v i j - Q u i j.
Let trace u v := Σ_(i < n) dQ u v i i.

Lemma sums_dQ u v : 0 < u <= v -> all i < n, all j < n,
  sums_to P (fun s t => dQ s t i j) u v (dQ u v i j).
Proof.
  intros UV i Hi j Hj. apply (telescopes Shrinking (fun s => Q s i j)); auto.
  intros. now apply Cont_Q.
Qed.

Lemma sums_square u v : 0 < u <= v -> sums_to P (fun s t => square s t) u v (trace u v).
Proof.
  intros. apply (sums_sum n (fun i s t => increment X s t i * increment X s t i)).
  intros. now apply Bracket.
Qed.

Lemma dQ_le_trace u v : 0 < u <= v -> all i < n, all j < n, Rabs (dQ u v i j) <= trace u v.
Proof.
  intros UV i Hi j Hj.
  enough (Both : forall sign, sign = 1 \/ sign = -1 -> 0 <= trace u v + sign * dQ u v i j).
  { apply Rabs_le. generalize (Both 1) (Both (-1)). lra. }
  intros sign Sign.
  apply (sums_nonneg (sums_linear sign (sums_square u v UV) (Bracket i Hi j Hj u v UV))).
  intros s t. pose proof (outer_le n (increment X s t) i Hi j Hj) as Le.
  apply Rabs_le_between in Le. unfold outer in Le. destruct Sign; subst; lra.
Qed.

(** Against a fixed matrix, dX dX' and dQ have the same sums. *)
Lemma sums_frozen H u v : 0 < u <= v ->
  sums_to P (fun s t => pairing n H (outer (increment X s t)) + -1 * pairing n H (dQ s t)) u v 0.
Proof.
  intros UV. replace 0 with (pairing n H (dQ u v) + -1 * pairing n H (dQ u v)) by ring.
  apply sums_linear; do 2 (apply sums_sum; intros); apply sums_scale.
  - now apply Bracket.
  - now apply sums_dQ.
Qed.

Let error u v := remainder u v - Ft u (X u) * (v - u) - 1 / 2 * pairing n (Fxx u (X u)) (dQ u v).
Let size u v := square u v + 1 * trace u v + 2 * (v - u).

Lemma error_is_small t eps : 0 < t -> 0 < eps -> let H := Fxx t (X t) in
  nearby t (fun u v =>
    Rabs (error u v - 1 / 2 * (pairing n H (outer (increment X u v)) + -1 * pairing n H (dQ u v)))
      <= eps * size u v).
Proof.
  intros T Eps H. destruct (small_factor eps (n * n) Eps) as (k & K & Small).
  given (nearby_positive t T, taylor_on_cells Cont Smooth t eps T Eps,
    nearby_left _ t eps (time_derivative_continuous Cont Smooth t T) Eps,
    nearby_all t n _ (fun i Hi => nearby_all t n _ (fun j Hj =>
      nearby_left _ t k (hessian_continuous Cont Smooth t T i Hi j Hj) K))).
  cbv zeta. intros u v ? ? Taylor Time Hessian. assert (UV : 0 < u <= v) by lra.
  pose proof (sums_nonneg (sums_square u v UV) (fun _ _ => square_nonneg n _)) as Trace.
  pose proof (pairing_near n _ _ _ k eps _ Small Trace Hessian (dQ_le_trace u v UV)) as Space.
  apply Rabs_le_between in Taylor, Space. apply Rabs_def2 in Time.
  assert (- eps * (v - u) <= (Ft u (X u) - Ft t (X t)) * (v - u) <= eps * (v - u)) by (split; nra).
  unfold error, size, H. apply Rabs_le. lra.
Qed.

Lemma sums_error a b : 0 < a <= b -> sums_to P error a b 0.
Proof.
  intros AB. apply (sums_negligible Shrinking _ size (fun s => 2 * s + 2 * (Σ_(i < n) Q s i i))); auto.
  - intros u v UV. pose proof (sums_sum n _ _ u v (fun i Hi => sums_dQ u v UV i Hi i Hi)) as Trace.
    apply (sums_eq (sums_linear 2 (sums_linear 1 (sums_square u v UV) Trace)
                      (sums_time Shrinking u v UV))); auto.
    unfold trace, dQ. rewrite sum_minus. ring.
  - intros t eps T Eps. eexists. split; [|exact (error_is_small t eps T Eps)].
    intros u v UV. rewrite <- (Rmult_0_r (1 / 2)). now apply sums_scale, sums_frozen.
Qed.
End Path.

Theorem Theorem_3_1_for_every_path_holds : Theorem_3_1_for_every_path.
Proof.
  intros n P F Ft Fx Fxx X Q a b Shrinking Smooth Cont Cont_Q Bracket AB.
  pose proof (telescopes Shrinking _ a b AB (value_continuous Cont Smooth)) as Change.
  pose proof (sums_error Shrinking Cont Smooth Q Cont_Q Bracket a b AB) as Error.
  apply (sums_eq (sums_linear (-1) Change Error)); intros; unfold beyond_gradient; ring.
Qed.
