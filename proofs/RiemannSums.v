(** Sums over the cells of a partition, and their limits. *)
From Experts Require Export Nearby.

Section Sums.
Context {P : partitions}.

Lemma riemann_ext (D D' : R -> R -> R) u v m : (forall s t, u <= s -> D s t = D' s t) ->
  riemann_sum P D u v m = riemann_sum P D' u v m.
Proof. intros. apply sum_ext. intros. repeat destruct Rle_dec; auto. Qed.

Lemma riemann_zero u v m : riemann_sum P (fun _ _ => 0) u v m = 0.
Proof. apply sum_zero. intros. now repeat destruct Rle_dec. Qed.

Lemma riemann_join D u v w m : u <= v <= w ->
  riemann_sum P D u w m = riemann_sum P D u v m + riemann_sum P D v w m.
Proof.
  intros. unfold riemann_sum. rewrite <- sum_plus. apply sum_ext. intros.
  repeat destruct Rle_dec; lra.
Qed.

Lemma riemann_empty D u m : riemann_sum P D u u m = 0.
Proof. pose proof (riemann_join D u u u m). lra. Qed.

Lemma riemann_linear D D' c u v m : riemann_sum P (fun s t => D s t + c * D' s t) u v m =
  riemann_sum P D u v m + c * riemann_sum P D' u v m.
Proof.
  unfold riemann_sum. rewrite <- sum_scale, <- sum_plus. apply sum_ext. intros.
  repeat destruct Rle_dec; lra.
Qed.

(** * Limits are linear *)

Lemma sums_eq {D D' u v l l'} : sums_to P D u v l ->
  (forall s t, u <= s -> D s t = D' s t) -> l = l' -> sums_to P D' u v l'.
Proof. intros H Same <-. eapply is_lim_seq_ext; [|exact H]. intros. now apply riemann_ext. Qed.

Lemma sums_unique {D u v l l'} : sums_to P D u v l -> sums_to P D u v l' -> l = l'.
Proof. intros H H'. apply is_lim_seq_unique in H, H'. congruence. Qed.

Lemma sums_close {D u v l} eps : sums_to P D u v l -> 0 < eps ->
  eventually (fun m => Rabs (riemann_sum P D u v m - l) < eps).
Proof. intros H Eps. apply is_lim_seq_spec in H. exact (H (mkposreal eps Eps)). Qed.

Lemma sums_zero (D : R -> R -> R) u v : (forall s t, u <= s -> D s t = 0) -> sums_to P D u v 0.
Proof.
  intros Zero. eapply is_lim_seq_ext; [|apply is_lim_seq_const]. intros m.
  now rewrite (riemann_ext D _ u v m Zero), riemann_zero.
Qed.

Lemma sums_linear c {D D' u v l l'} : sums_to P D u v l -> sums_to P D' u v l' ->
  sums_to P (fun s t => D s t + c * D' s t) u v (l + c * l').
Proof.
  intros. eapply is_lim_seq_ext; [intros; symmetry; apply riemann_linear|].
  apply is_lim_seq_plus', is_lim_seq_mult'; auto using is_lim_seq_const.
Qed.

Lemma sums_scale c {D u v l} : sums_to P D u v l -> sums_to P (fun s t => c * D s t) u v (c * l).
Proof.
  intros H. apply (sums_eq (sums_linear c (sums_zero (fun _ _ => 0) u v ltac:(auto)) H));
    intros; ring.
Qed.

Lemma sums_sum n (D : nat -> R -> R -> R) (l : vector) u v :
  (all i < n, sums_to P (D i) u v (l i)) -> sums_to P (fun s t => Σ_(i < n) D i s t) u v (sum n l).
Proof.
  induction n; intros H; simpl; [now apply sums_zero|].
  apply (sums_eq (sums_linear 1 (IHn ltac:(auto)) (H n ltac:(lia)))); intros; ring.
Qed.

Lemma sums_nonneg {D u v l} : sums_to P D u v l -> (forall s t, 0 <= D s t) -> 0 <= l.
Proof.
  intros H Nonneg.
  apply (is_lim_seq_le (fun _ => 0) (riemann_sum P D u v) 0 l); auto using is_lim_seq_const.
  intros. apply sum_nonneg. intros. repeat destruct Rle_dec; auto; lra.
Qed.

(** * Shrinking cells *)

Hypothesis Shrinking : shrinking P.

(** An inequality on the short cells near t passes to the sums near t. *)
Lemma riemann_le t (D D' : R -> R -> R) : nearby t (fun u v => D u v <= D' u v) ->
  nearby t (fun u v => eventually (fun m => riemann_sum P D u v m <= riemann_sum P D' u v m)).
Proof.
  intros (d & ? & Le). destruct Shrinking as (_ & Ordered & Mesh).
  exists (d / 2). split; [lra|]. intros u v ? ? ?.
  given (Mesh 0 (d / 2) ltac:(lra)). intros m [_ Short].
  apply sum_le. intros k Hk. specialize (Short k Hk).
  repeat destruct Rle_dec; try lra. apply Le; auto; lra.
Qed.

(** The increments of f add up to f(s) - f(0), where s is the first point at or after b. *)
Lemma telescopes_from_0 (f : R -> R) b : 0 <= b -> continuous f b ->
  sums_to P (fun s t => f t - f s) 0 b (f b - f 0).
Proof.
  intros B C. destruct Shrinking as (Origin & Ordered & Mesh). apply is_lim_seq_spec. intros eps.
  destruct (C _ (locally_ball (f b) eps)) as [[d D] Near].
  given (Mesh b d D). intros m [Far Short]. unfold riemann_sum.
  assert (Nonneg : forall k, 0 <= point P m k).
  { induction k; [rewrite Origin|specialize (Ordered m k)]; lra. }
  set (term := fun k : nat => when 0 <= point P m k then _ else 0).
  assert (Partial : forall k, (k <= cells P m)%nat -> exists s, sum k term = f s - f 0 /\
    (point P m k < b /\ s = point P m k \/ b <= point P m k /\ b <= s < b + d)).
  { induction k; intros Hk; [exists 0; simpl; rewrite Origin; lra|].
    destruct IHk as (s & Total & Where); [lia|]. simpl. rewrite Total. unfold term.
    generalize (Nonneg k) (Ordered m k) (Short k Hk).
    repeat destruct Rle_dec; intros; try lra; [exists s; lra|].
    exists (point P m (S k)). replace s with (point P m k) by lra. lra. }
  destruct (Partial _ (le_n _)) as (s & -> & ?). replace (_ - _) with (f s - f b) by ring.
  apply Near. change (Rabs (s - b) < d). apply Rabs_def1; lra.
Qed.

Lemma telescopes (f : R -> R) u v : 0 < u <= v -> (forall t, 0 < t -> continuous f t) ->
  sums_to P (fun s t => f t - f s) u v (f v - f u).
Proof.
  intros UV C. replace (f v - f u) with (f v - f 0 - (f u - f 0)) by ring.
  eapply is_lim_seq_ext; [|apply is_lim_seq_minus'; apply telescopes_from_0; try apply C; lra].
  intros m. cbv beta. rewrite (riemann_join _ 0 u v) by lra. ring.
Qed.

Lemma sums_time u v : 0 < u <= v -> sums_to P (fun s t => t - s) u v (v - u).
Proof. intros. apply (telescopes (fun s => s)); auto using continuous_id. Qed.

(** Let W sum to the increments of a clock. Suppose that near each time, D is within eps W of
    something that sums to 0. Then D sums to 0. *)
Lemma sums_negligible (D W : R -> R -> R) (clock : R -> R) a b : 0 < a <= b ->
  (forall u v, 0 < u <= v -> sums_to P W u v (clock v - clock u)) ->
  (forall t eps, 0 < t -> 0 < eps -> exists Null,
     (forall u v, 0 < u <= v -> sums_to P Null u v 0) /\
     nearby t (fun u v => Rabs (D u v - Null u v) <= eps * W u v)) ->
  sums_to P D a b 0.
Proof.
  intros AB Clock Local. apply is_lim_seq_spec. intros [eps Eps]. simpl.
  destruct (small_factor eps (clock b - clock a + 1) Eps) as (k & K & Small).
  pose (Within u v := forall r, 0 < r -> eventually (fun m =>
    - (k * (clock v - clock u) + r) <= riemann_sum P D u v m <= k * (clock v - clock u) + r)).
  enough (Whole : Within a b) by (given (Whole k K); intros; apply Rabs_def1; lra).
  apply local_to_global; [lra| |].
  - intros u v w ? Left Right r ?. assert (Half : 0 < r / 2) by lra.
    given (Left _ Half, Right _ Half). intros m ? ?. rewrite (riemann_join D u v w) by auto. lra.
  - intros t ?. assert (T : 0 < t) by lra. destruct (Local t k T K) as (Null & Vanishes & Close).
    assert (Lower : nearby t (fun u v => Null u v + - k * W u v <= D u v)).
    { given Close. intros u v _ Near. apply Rabs_le_between in Near. lra. }
    assert (Upper : nearby t (fun u v => D u v <= Null u v + k * W u v)).
    { given Close. intros u v _ Near. apply Rabs_le_between in Near. lra. }
    given (nearby_positive t T, riemann_le _ _ _ Lower, riemann_le _ _ _ Upper).
    intros u v ? ? Above Below _ r Hr. assert (UV : 0 < u <= v) by lra.
    pose proof (fun c => sums_close r (sums_linear c (Vanishes u v UV) (Clock u v UV)) Hr) as Limit.
    given (Above, Below, Limit (- k), Limit k). intros m ? ? Low High.
    apply Rabs_def2 in Low, High. lra.
Qed.
End Sums.
