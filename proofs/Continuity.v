(** Sums and products of continuous functions are continuous.

    We need this for functions of a time, of a cell, and of a time and a vector. So it is proved
    once, for any notion F of "near the point z". *)
From Experts Require Export Calculus.

Definition continuous_along {T} (F : (T -> Prop) -> Prop) (z : T) (f : T -> R) :=
  filterlim f F (locally (f z)).

Section Algebra.
Context {T : Type} {F : (T -> Prop) -> Prop} {Is_filter : Filter F} {z : T}.
Notation cont := (continuous_along F z).

Lemma along_close f eps : cont f -> 0 < eps -> F (fun y => Rabs (f y - f z) < eps).
Proof. intros C Eps. exact (C _ (locally_ball _ (mkposreal eps Eps))). Qed.

Lemma along_const c : cont (fun _ => c).
Proof. exact (filterlim_const c). Qed.

Lemma along_comp (h : R -> R) f : cont f -> continuous h (f z) -> cont (fun y => h (f y)).
Proof. exact (filterlim_comp _ _ _ f h _ _ _). Qed.

Lemma along_smooth (h : R -> R) f : cont f -> ex_derive h (f z) -> cont (fun y => h (f y)).
Proof. intros. now apply along_comp, (ex_derive_continuous h). Qed.

Lemma along_plus f g : cont f -> cont g -> cont (fun y => f y + g y).
Proof. intros Cf Cg. exact (filterlim_comp_2 _ _ Rplus Cf Cg (filterlim_plus (f z) (g z))). Qed.

Lemma along_mult f g : cont f -> cont g -> cont (fun y => f y * g y).
Proof. intros Cf Cg. exact (filterlim_comp_2 _ _ Rmult Cf Cg (filterlim_mult (f z) (g z))). Qed.

Lemma along_minus f g : cont f -> cont g -> cont (fun y => f y - g y).
Proof. intros. apply along_plus, (along_smooth Ropp); auto. now derive. Qed.

Lemma along_div f g : cont f -> cont g -> g z <> 0 -> cont (fun y => f y / g y).
Proof. intros. apply along_mult, (along_smooth Rinv); auto. now derive. Qed.

Lemma along_sum n (f : T -> vector) :
  (all i < n, cont (fun y => f y i)) -> cont (fun y => sum n (f y)).
Proof. induction n; intros C; simpl; [apply along_const|apply along_plus; auto]. Qed.

Lemma along_max f g : cont f -> cont g -> cont (fun y => Rmax (f y) (g y)).
Proof.
  intros Cf Cg. apply filterlim_locally. intros [eps Eps].
  eapply filter_imp; [|exact (filter_and _ _ (along_close f eps Cf Eps) (along_close g eps Cg Eps))].
  intros y [Near_f Near_g]. apply Rabs_def2 in Near_f, Near_g.
  change (Rabs (Rmax (f y) (g y) - Rmax (f z) (g z)) < eps).
  apply Rabs_def1; unfold Rmax; repeat destruct Rle_dec; lra.
Qed.
End Algebra.

(** Splits a goal of continuity at each sum, product and maximum, and leaves the parts. *)
Ltac termwise := cbv beta;
  try lazymatch goal with |- continuous ?f ?t => change (@continuous_along R (locally t) t f) end;
  lazymatch goal with
  | |- continuous_along _ _ (fun _ => ?c) => apply along_const
  | |- continuous_along _ _ (fun y => @?f y + @?g y) => apply (along_plus f g); termwise
  | |- continuous_along _ _ (fun y => @?f y - @?g y) => apply (along_minus f g); termwise
  | |- continuous_along _ _ (fun y => @?f y * @?g y) => apply (along_mult f g); termwise
  | |- continuous_along _ _ (fun y => @?f y / ?c) => apply (along_mult f (fun _ => / c)); termwise
  | |- continuous_along _ _ (fun y => Rmax (@?f y) (@?g y)) => apply (along_max f g); termwise
  | |- continuous_along _ _ (fun y => sum ?n (@?f y)) => apply (along_sum n f); intros; termwise
  | |- continuous_along _ ?t ?f => try change (continuous f t); auto
  end.

(** * Functions of a time *)

Lemma for_positive t (Q : R -> Prop) : 0 < t -> (forall s, 0 < s -> Q s) -> locally t Q.
Proof. intros T H. exact (filter_imp _ _ H (open_gt 0 t T)). Qed.

Lemma continuous_if_same (f g : R -> R) t :
  0 < t -> (forall s, 0 < s -> g s = f s) -> continuous g t -> continuous f t.
Proof. intros T Same. apply continuous_ext_loc. now apply for_positive. Qed.

Lemma normalise_continuous n (w : path) otherwise t :
  (all i < n, continuous (fun s => w s i) t) -> sum n (w t) <> 0 ->
  all i < n, continuous (fun s => normalise n (w s) otherwise i) t.
Proof.
  intros C Nonzero i Hi.
  assert (Total : continuous (fun s => sum n (w s)) t) by termwise.
  apply (continuous_ext_loc _ (fun s => w s i / sum n (w s))).
  - eapply filter_imp; [|exact (Total _ (open_neq 0 _ Nonzero))].
    cbv beta. intros s ?. unfold normalise. now destruct Req_EM_T.
  - exact (along_div _ _ (C i Hi) Total Nonzero).
Qed.

(** A margin of eps can be shared among c parts. *)
Lemma small_factor eps c : 0 < eps -> exists k, 0 < k /\ k * c < eps.
Proof.
  intros Eps. pose proof (Rabs_pos c). pose proof (Rle_abs c).
  assert (K : 0 < eps / (Rabs c + 1)) by (apply Rdiv_lt_0_compat; lra).
  exists (eps / (Rabs c + 1)). split; auto.
  replace eps with (eps / (Rabs c + 1) * (Rabs c + 1)) at 2 by (field; lra). nra.
Qed.

Lemma vanishing_times_bounded (f g : R -> R) t bound :
  0 < t -> continuous f t -> f t = 0 -> (forall s, 0 < s -> Rabs (g s) <= bound) ->
  continuous (fun s => f s * g s) t.
Proof.
  intros T C Zero Bounded. apply filterlim_locally. intros [eps Eps].
  destruct (small_factor eps bound Eps) as (k & K & Small).
  eapply filter_imp; [|exact (filter_and _ _ (open_gt 0 t T) (along_close f k C K))].
  intros s [S Near]. change (Rabs (f s * g s - f t * g t) < eps).
  rewrite Zero, ?Rmult_0_l, Rminus_0_r, ?Rabs_mult in *.
  generalize (Bounded s S) (Rabs_pos (f s)) (Rabs_pos (g s)). nra.
Qed.

Lemma integrable (f : R -> R) a b : 0 < a -> 0 < b -> (forall t, 0 < t -> continuous f t) ->
  is_RInt f a b (RInt f a b).
Proof.
  intros A B C. apply (RInt_correct f), ex_RInt_continuous. intros t [Above _].
  apply C. pose proof (Rmin_pos a b A B). lra.
Qed.

(** * Functions of a cell [u, v], as it shrinks to t *)

Notation at_cell t := (@continuous_along (R * R) (locally (t, t)) (t, t)).
Definition cell_continuous (t : R) (w : R -> R -> R) := at_cell t (fun c => w (fst c) (snd c)).

Lemma at_left_end (f : R -> R) t : continuous f t -> at_cell t (fun c => f (fst c)).
Proof. apply (along_comp (z := (t, t)) f fst), continuous_fst. Qed.

Lemma at_right_end (f : R -> R) t : continuous f t -> at_cell t (fun c => f (snd c)).
Proof. apply (along_comp (z := (t, t)) f snd), continuous_snd. Qed.

(** * Functions of a time and a vector *)

Definition around n t (x : vector) (Q : R * vector -> Prop) := exists d, 0 < d /\
  forall s y, Rabs (s - t) < d -> (all i < n, Rabs (y i - x i) < d) -> Q (s, y).
Notation at_state n t x := (continuous_along (around n t x) (t%R, x%function)).

#[global] Instance around_filter n t x : Filter (around n t x).
Proof.
  split.
  - exists 1. split; auto. lra.
  - intros Q Q' (d & ? & H) (d' & ? & H'). exists (Rmin d d'). split; [now apply Rmin_pos|].
    pose proof (Rmin_l d d'). pose proof (Rmin_r d d').
    intros s y ? Y. split; [apply H|apply H']; try lra; intros i Hi; specialize (Y i Hi); lra.
  - intros Q Q' ? (d & ? & ?). exists d. auto.
Qed.

Lemma jointly n (F : R -> vector -> R) t x :
  at_state n t x (fun z => F (fst z) (snd z)) -> jointly_continuous n F t x.
Proof. intros C eps Eps. exact (along_close _ eps C Eps). Qed.

Lemma state_time n t x : at_state n t x fst.
Proof. intros Q [[d D] H]. exists d. split; auto. Qed.

Lemma state_entry n t x : all i < n, at_state n t x (fun z => snd z i).
Proof. intros i Hi Q [[d D] H]. exists d. split; auto. intros s y _ Y. now apply H, Y. Qed.
