(** From short intervals to long ones. Cousin's lemma does the work of uniform continuity. *)
From Experts Require Export Continuity.

(** Q holds for every interval [u, v] that lies close enough to t. *)
Definition nearby t (Q : R -> R -> Prop) :=
  exists d, 0 < d /\ forall u v, t - d < u -> u <= v -> v < t + d -> Q u v.

Lemma nearby_always t (Q : R -> R -> Prop) : (forall u v, u <= v -> Q u v) -> nearby t Q.
Proof. exists 1. split; [lra|auto]. Qed.

Lemma nearby_given t (Q Q' : R -> R -> Prop) :
  nearby t Q -> nearby t (fun u v => Q u v -> Q' u v) -> nearby t Q'.
Proof.
  intros (d & ? & H) (d' & ? & H'). exists (Rmin d d'). split; [now apply Rmin_pos|].
  pose proof (Rmin_l d d'). pose proof (Rmin_r d d'). intros. apply H', H; lra.
Qed.

Lemma eventually_given (Q Q' : nat -> Prop) :
  eventually Q -> eventually (fun m => Q m -> Q' m) -> eventually Q'.
Proof. intros H H'. eapply filter_imp; [|exact (filter_and _ _ H H')]. cbv beta. tauto. Qed.

(** To show that something holds nearby, or eventually, [given (H1, H2)] lets us assume what H1 and
    H2 say does. *)
Ltac assume facts := lazymatch facts with
  | (?others, ?last) => assume last; assume others
  | _ => first [apply (nearby_given _ _ _ facts)|apply (eventually_given _ _ facts)] end.
Ltac given facts := assume facts;
  lazymatch goal with |- nearby _ _ => apply nearby_always | _ => apply filter_forall end; cbv beta.

Lemma nearby_within t d : 0 < d -> nearby t (fun u v => t - d < u /\ v < t + d).
Proof. exists d. auto. Qed.

Lemma nearby_positive t : 0 < t -> nearby t (fun u _ => 0 < u).
Proof. exists t. split; intros; lra. Qed.

Lemma nearby_all t n (Q : nat -> R -> R -> Prop) :
  (all i < n, nearby t (Q i)) -> nearby t (fun u v => all i < n, Q i u v).
Proof.
  induction n; intros H; [apply nearby_always; lia|].
  given (IHn ltac:(auto), H n ltac:(lia)). intros u v _ Earlier Last i ?.
  destruct (Nat.eq_dec i n) as [->|]; auto. apply Earlier. lia.
Qed.

Lemma nearby_cell t w eps : cell_continuous t w -> 0 < eps ->
  nearby t (fun u v => Rabs (w u v - w t t) < eps).
Proof.
  intros C Eps. destruct (along_close _ eps C Eps) as [[d D] Near].
  exists d. split; auto. intros u v ? ? ?. apply (Near (u, v)).
  split; [change (Rabs (u - t) < d)|change (Rabs (v - t) < d)]; apply Rabs_def1; lra.
Qed.

Lemma nearby_left (f : R -> R) t eps : continuous f t -> 0 < eps ->
  nearby t (fun u _ => Rabs (f u - f t) < eps).
Proof. intros C. exact (nearby_cell t (fun u _ => f u) eps (at_left_end f t C)). Qed.

Lemma nearby_right (f : R -> R) t eps : continuous f t -> 0 < eps ->
  nearby t (fun _ v => Rabs (f v - f t) < eps).
Proof. intros C. exact (nearby_cell t (fun _ v => f v) eps (at_right_end f t C)). Qed.

(** Cousin's lemma. Let Q survive the joining of two intervals, and hold on the short intervals
    around each point. Then it holds on the whole. We look at how far from a it reaches. *)
Lemma local_to_global (Q : R -> R -> Prop) a b : a <= b ->
  (forall u v w, u <= v <= w -> Q u v -> Q v w -> Q u w) ->
  (forall t, a <= t <= b -> nearby t (fun u v => u <= t <= v -> Q u v)) -> Q a b.
Proof.
  intros AB Join Local. pose (Reached x := a <= x <= b /\ Q a x).
  assert (Start : Reached a).
  { destruct (Local a) as (d & ? & Short); [lra|]. split; [|apply Short]; lra. }
  assert (Bounded : is_upper_bound Reached b) by (intros x [? _]; lra).
  destruct (completeness Reached) as (t & Upper & Least); [now exists b|now exists a|].
  assert (Inside : a <= t <= b) by (split; [now apply Upper|now apply Least]).
  destruct (Local t Inside) as (d & ? & Short).
  destruct (close_to_supremum Reached t d) as (x & Rx & ?); [now split|auto|].
  pose proof (Upper x Rx). destruct Rx as [? Qx].
  assert (Beyond : forall y, t <= y < t + d -> Q a y).
  { intros. apply (Join a x y); auto; [|apply Short]; lra. }
  destruct (Rle_dec b (t + d / 2)); [apply Beyond; lra|].
  enough (t + d / 2 <= t) by lra. apply Upper. split; [|apply Beyond]; lra.
Qed.

(** * Functions that do not fall *)

(** The lower derivative of f at t is at least 0. *)
Definition climbs (f : R -> R) t := forall eps, 0 < eps ->
  nearby t (fun u v => u <= t <= v -> f u - eps * (v - u) <= f v).

Lemma climbing f a b : a <= b -> (forall t, a <= t <= b -> climbs f t) -> f a <= f b.
Proof.
  intros AB Climbs. apply le_epsilon. intros eps Eps.
  destruct (small_factor eps (b - a) Eps) as (k & K & Small).
  enough (f a - k * (b - a) <= f b) by lra.
  apply (local_to_global (fun u v => f u - k * (v - u) <= f v)); auto.
  - intros. lra.
  - intros. now apply Climbs.
Qed.

(** To end at or above 0, it is enough to climb while below 0, from starts that are nearly 0. For
    then min(f, -c) climbs everywhere. *)
Lemma barrier (f : R -> R) T :
  (forall t, 0 < t -> continuous f t) -> (forall t, 0 < t -> f t < 0 -> climbs f t) ->
  (forall eps, 0 < eps -> exists a, 0 < a <= T /\ - eps <= f a) -> 0 <= f T.
Proof.
  intros Cont Climbs Starts. apply le_epsilon. intros c C. destruct (Starts c C) as (a & ? & ?).
  enough (Capped : Rmin (f a) (- c) <= Rmin (f T) (- c)).
  { revert Capped. unfold Rmin. repeat destruct Rle_dec; lra. }
  apply (climbing (fun s => Rmin (f s) (- c))); [lra|]. intros t ? eps Eps.
  assert (Positive : 0 < t) by lra. destruct (Rlt_dec (f t) 0) as [Below|].
  - given (Climbs t Positive Below eps Eps). intros u v ? Step Around. specialize (Step Around).
    unfold Rmin. repeat destruct Rle_dec; nra.
  - given (nearby_right f t c (Cont t Positive) C). intros u v ? Near _. apply Rabs_def2 in Near.
    unfold Rmin. repeat destruct Rle_dec; nra.
Qed.
