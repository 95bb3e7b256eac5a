(** The rate at which a sum over cells grows at time t. It does the work of a derivative: rates add,
    a continuous weight can be frozen at t, and a sum whose rate is 0 everywhere is 0. *)
From Experts Require Export RiemannSums.

(** On short intervals around t, the sums of D are eventually close to r times the length. *)
Definition has_rate P t D r := forall eps, 0 < eps -> nearby t (fun u v => u <= t <= v ->
  eventually (fun m => (r - eps) * (v - u) <= riemann_sum P D u v m <= (r + eps) * (v - u))).

Section At_one_time.
Context {P : partitions} {t : R}.

(** * Rates are linear *)

Lemma rate_eq {D D' r r'} : has_rate P t D r -> (forall u v, D u v = D' u v) -> r = r' ->
  has_rate P t D' r'.
Proof.
  intros H Same <- eps Eps. given (H eps Eps). intros u v _ Close Around.
  given (Close Around). intros m. now rewrite (riemann_ext D D').
Qed.

Lemma rate_zero : has_rate P t (fun _ _ => 0) 0.
Proof.
  intros eps Eps. apply nearby_always. intros. apply filter_forall. intros.
  rewrite riemann_zero. nra.
Qed.

Lemma rate_linear c {D D' r r'} : has_rate P t D r -> has_rate P t D' r' ->
  has_rate P t (fun u v => D u v + c * D' u v) (r + c * r').
Proof.
  intros H H' eps Eps. destruct (small_factor eps (1 + Rabs c) Eps) as (k & K & Small).
  given (H k K, H' k K). intros u v ? Close Close' Around.
  given (Close Around, Close' Around). intros m ? ?. rewrite riemann_linear.
  assert (Spare : k * (1 + Rabs c) * (v - u) <= eps * (v - u)) by nra.
  clear Small. revert Spare. unfold Rabs. destruct Rcase_abs; nra.
Qed.

Lemma rate_scale c {D r} : has_rate P t D r -> has_rate P t (fun u v => c * D u v) (c * r).
Proof. intros H. apply (rate_eq (rate_linear c rate_zero H)); intros; ring. Qed.

Lemma rate_plus {D D' r r'} : has_rate P t D r -> has_rate P t D' r' ->
  has_rate P t (fun u v => D u v + D' u v) (r + r').
Proof. intros H H'. apply (rate_eq (rate_linear 1 H H')); intros; ring. Qed.

Lemma rate_sum n {D : nat -> R -> R -> R} {r} : (all i < n, has_rate P t (D i) (r i)) ->
  has_rate P t (fun u v => Σ_(i < n) D i u v) (sum n r).
Proof. induction n; intros H; simpl; [apply rate_zero|apply rate_plus; auto]. Qed.

(** * Rates from derivatives *)

Lemma tangent_error (Q : R -> R) r eps : is_derive Q t r -> 0 < eps -> exists d, 0 < d /\
  forall s, t - d < s < t + d -> Rabs (Q s - Q t - r * (s - t)) <= eps * Rabs (s - t).
Proof.
  intros H Eps. apply is_derive_Reals in H. destruct (H eps Eps) as [[d D] Quotient].
  exists d. split; auto. intros s ?. destruct (Req_dec s t) as [->|].
  - replace (_ - _) with 0 by ring. rewrite Rminus_eq_0, Rabs_R0. lra.
  - replace (_ - _) with (((Q (t + (s - t)) - Q t) / (s - t) - r) * (s - t))
      by (rewrite Rplus_minus; field; lra).
    rewrite Rabs_mult. apply Rmult_le_compat_r; [apply Rabs_pos|].
    left. apply Quotient; [|apply Rabs_def1]; simpl; lra.
Qed.

Hypothesis Positive : 0 < t.

Lemma rate_of_limit D (Q : R -> R) r : is_derive Q t r ->
  (forall u v, 0 < u <= v -> sums_to P D u v (Q v - Q u)) -> has_rate P t D r.
Proof.
  intros H Sums eps Eps. destruct (tangent_error Q r (eps / 2) H) as (d & Hd & Tangent); [lra|].
  given (nearby_positive t Positive, nearby_within t d Hd). intros u v [UV| ->] ? ? Around.
  - assert (Gap : 0 < eps / 2 * (v - u)) by nra.
    given (sums_close _ (Sums u v ltac:(lra)) Gap). intros m Close. apply Rabs_def2 in Close.
    pose proof (Tangent u ltac:(lra)) as Left. rewrite (Rabs_left1 (u - t)) in Left by lra.
    pose proof (Tangent v ltac:(lra)) as Right. rewrite (Rabs_pos_eq (v - t)) in Right by lra.
    apply Rabs_le_between in Left, Right. lra.
  - apply filter_forall. intros. rewrite riemann_empty. lra.
Qed.

Lemma rate_null D : (forall u v, 0 < u <= v -> sums_to P D u v 0) -> has_rate P t D 0.
Proof.
  intros H. apply (rate_of_limit D (fun _ => 0)); [now derive|].
  intros. rewrite Rminus_0_r. auto.
Qed.

Hypothesis Shrinking : shrinking P.

Lemma rate_increments (Q : R -> R) r : is_derive Q t r -> (forall s, 0 < s -> continuous Q s) ->
  has_rate P t (fun u v => Q v - Q u) r.
Proof. intros H C. apply (rate_of_limit _ Q r H). intros. now apply telescopes. Qed.

Lemma rate_time : has_rate P t (fun u v => v - u) 1.
Proof. apply (rate_increments (fun s => s)); auto using continuous_id. now derive. Qed.

(** * Comparing rates *)

(** D keeps the rate of D', if they differ by o(W) and by terms whose rate is 0. *)
Lemma rate_perturb {D D' W r w} : has_rate P t D' r -> has_rate P t W w ->
  (forall eps, 0 < eps -> exists Null, has_rate P t Null 0 /\
     nearby t (fun u v => Rabs (D u v - D' u v) <= eps * W u v + Null u v)) ->
  has_rate P t D r.
Proof.
  intros H HW Error eps Eps. assert (Half : 0 < eps / 2) by lra.
  destruct (small_factor _ w Half) as (k & K & Small). destruct (Error k K) as (Null & HN & Close).
  pose (gap u v := Null u v + k * W u v).
  assert (Gap : has_rate P t gap (0 + k * w)) by now apply rate_linear.
  assert (Lower : nearby t (fun u v => D' u v + -1 * gap u v <= D u v)).
  { given Close. intros u v _ Near. apply Rabs_le_between in Near. unfold gap. lra. }
  assert (Upper : nearby t (fun u v => D u v <= D' u v + 1 * gap u v)).
  { given Close. intros u v _ Near. apply Rabs_le_between in Near. unfold gap. lra. }
  given (rate_linear (-1) H Gap _ Half, rate_linear 1 H Gap _ Half,
         riemann_le Shrinking _ _ _ Lower, riemann_le Shrinking _ _ _ Upper).
  intros u v ? Low High Above Below Around.
  given (Low Around, High Around, Above, Below). intros. nra.
Qed.

(** A continuous weight can be frozen at t, if |D| is below something that has a rate. *)
Lemma rate_weight weight {D W r w} : has_rate P t D r -> has_rate P t W w ->
  (forall u v, u <= v -> Rabs (D u v) <= W u v) -> cell_continuous t weight ->
  has_rate P t (fun u v => weight u v * D u v) (weight t t * r).
Proof.
  intros H HW Dominated C. apply (rate_perturb (rate_scale (weight t t) H) HW). intros eps Eps.
  exists (fun _ _ => 0). split; [apply rate_zero|].
  given (nearby_cell t weight eps C Eps). intros.
  rewrite <- Rmult_minus_distr_r, Rabs_mult, Rplus_0_r.
  apply Rmult_le_compat; auto using Rabs_pos. lra.
Qed.

(** f climbs, if its increments are above something whose rate is at least 0. *)
Lemma rate_climbs (f : R -> R) {D r} : has_rate P t D r -> 0 <= r ->
  (forall s, 0 < s -> continuous f s) -> (forall u v, 0 < u <= v -> D u v <= f v - f u) ->
  climbs f t.
Proof.
  intros H ? C Below eps Eps.
  assert (Le : nearby t (fun u v => D u v <= f v - f u)).
  { given (nearby_positive t Positive). auto. }
  given (nearby_positive t Positive, H eps Eps, riemann_le Shrinking _ _ _ Le).
  intros u v ? ? Close Sums_le Around.
  enough (Limit : Rbar_le (- eps * (v - u)) (f v - f u)) by (simpl in Limit; lra).
  eapply is_lim_seq_le_loc; [|apply is_lim_seq_const|now apply (telescopes Shrinking f u v)].
  given (Close Around, Sums_le). intros. nra.
Qed.
End At_one_time.

(** * Rates integrate *)

Lemma rate_total P D a b : a <= b -> (forall t, a <= t <= b -> has_rate P t D 0) ->
  sums_to P D a b 0.
Proof.
  intros AB H. apply is_lim_seq_spec. intros [eps Eps]. simpl.
  destruct (small_factor eps (b - a) Eps) as (k & K & Small).
  pose (Within u v :=
    eventually (fun m => (0 - k) * (v - u) <= riemann_sum P D u v m <= (0 + k) * (v - u))).
  enough (Whole : Within a b) by (given Whole; intros; apply Rabs_def1; lra).
  apply local_to_global; auto; [|intros; now apply H].
  intros u v w ? Left Right. unfold Within. given (Left, Right). intros m ? ?.
  rewrite (riemann_join D u v w) by auto. lra.
Qed.

Lemma rate_integral P D (r : R -> R) a b : shrinking P -> 0 < a <= b ->
  (forall t, 0 < t -> continuous r t) -> (forall t, 0 < t -> has_rate P t D (r t)) ->
  sums_to P D a b (RInt r a b).
Proof.
  intros Shrinking AB C H. pose (area s := RInt r a s : R).
  assert (Slope : forall s, 0 < s -> is_derive area s (r s)).
  { intros s S. apply (is_derive_RInt r area a); auto.
    apply for_positive; auto. intros. now apply integrable. }
  assert (Cont : forall s, 0 < s -> continuous area s).
  { intros. apply (ex_derive_continuous area). eexists. now apply Slope. }
  assert (Difference : sums_to P (fun u v => D u v + -1 * (area v - area u)) a b 0).
  { apply rate_total; [lra|]. intros t ?. assert (T : 0 < t) by lra.
    replace 0 with (r t + -1 * r t) by ring. apply rate_linear; auto using rate_increments. }
  apply (sums_eq (sums_linear 1 Difference (telescopes Shrinking area a b AB Cont))).
  - intros. ring.
  - unfold area. rewrite RInt_point. unfold zero. simpl. ring.
Qed.
