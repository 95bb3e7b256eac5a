(** Taylor's theorem for a smooth F, on the short cells of a continuous path. *)
From Coq Require Import FunctionalExtensionality.
From Experts Require Export Nearby.

Lemma second_order (f f' f'' : R -> R) :
  (forall h, is_derive f h (f' h)) -> (forall h, is_derive f' h (f'' h)) ->
  exists h, 0 <= h <= 1 /\ f 1 = f 0 + f' 0 + f'' h / 2.
Proof.
  intros D D'. pose (rest := f 1 - f 0 - f' 0).
  destruct (mean_value (fun h => f h + (f' h * (1 - h) + rest * (1 - h) ^ 2))
                       (fun h => (1 - h) * (f'' h - 2 * rest)) 0 1) as (h & Flat & ?); [lra| |].
  - intros h _. derive; [repeat split; eexists; eauto|].
    erewrite (is_derive_unique (fun x => f x)) by apply D.
    erewrite (is_derive_unique (fun x => f' x)) by apply D'. ring.
  - exists h. split; [lra|]. assert (f'' h = 2 * rest) by (unfold rest in *; nra).
    unfold rest in *. lra.
Qed.

(** * Matrices *)

Definition outer (v : vector) i j := v i * v j.

Lemma square_nonneg n v : 0 <= dot n v v.
Proof. apply sum_nonneg. intros. apply Rle_0_sqr. Qed.

Lemma outer_le n v : all i < n, all j < n, Rabs (outer v i j) <= dot n v v.
Proof.
  intros i Hi j Hj.
  pose proof (term_le_sum n (fun k => v k * v k) (fun k _ => Rle_0_sqr (v k))) as Square.
  generalize (Square i Hi) (Square j Hj) (pow2_ge_0 (v i - v j)) (pow2_ge_0 (v i + v j)).
  unfold outer, dot. intros. apply Rabs_le. lra.
Qed.

Lemma sum_abs_le n (f : vector) c : (all i < n, Rabs (f i) <= c) -> Rabs (sum n f) <= n * c.
Proof.
  intros H. apply Rabs_le. rewrite Ropp_mult_distr_r, <- !sum_const.
  split; apply sum_le; intros i Hi; specialize (H i Hi); apply Rabs_le_between in H; lra.
Qed.

Lemma pairing_le n (H Q : nat -> vector) h q :
  (all i < n, all j < n, Rabs (H i j) <= h) -> (all i < n, all j < n, Rabs (Q i j) <= q) ->
  Rabs (pairing n H Q) <= h * (n * n) * q.
Proof.
  intros. replace (h * (n * n) * q) with (n * (n * (h * q))) by ring.
  do 2 (apply sum_abs_le; intros). rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos.
Qed.

(** Matrices that agree to within eps / n^2 have nearly the same pairings. *)
Lemma pairing_near (n : nat) (H H' Q : nat -> vector) k eps q : k * (n * n) < eps -> 0 <= q ->
  (all i < n, all j < n, Rabs (H i j - H' i j) < k) -> (all i < n, all j < n, Rabs (Q i j) <= q) ->
  Rabs (pairing n H Q - pairing n H' Q) <= eps * q.
Proof.
  intros Small ? Near Bounded. replace (_ - _) with (pairing n (fun i j => H i j - H' i j) Q).
  - eapply Rle_trans; [apply (pairing_le n _ Q k q); auto using Rlt_le|nra].
  - unfold pairing. do 2 (rewrite <- sum_minus; apply sum_ext; intros). ring.
Qed.

(** * Along a path *)

Lemma ray_start x v : ray x v 0 = x.
Proof. extensionality i. unfold ray. ring. Qed.

Lemma ray_end (X : path) u v : ray (X u) (increment X u v) 1 = X v.
Proof. extensionality i. unfold ray, increment. ring. Qed.

(** The change in F over a cell, less the term of Itô's integral. *)
Definition beyond_gradient n (F : R -> vector -> R) (Fx : R -> vector -> vector) (X : path) u v :=
  F v (X v) - F u (X u) - dot n (Fx u (X u)) (increment X u v).

Section Path.
Context {n : nat} {X : path}.
Hypothesis Cont : continuous_path n X.

(** A continuous F is nearly constant on the chords from X(u) to X(v). *)
Lemma on_chords F t eps : jointly_continuous n F t (X t) -> 0 < eps ->
  nearby t (fun u v => forall s h, u <= s <= v -> 0 <= h <= 1 ->
    Rabs (F s (ray (X u) (increment X u v) h) - F t (X t)) < eps).
Proof.
  intros C Eps. destruct (C eps Eps) as (d & D & Close).
  given (nearby_within t d D,
         nearby_all t n _ (fun i Hi => nearby_left _ t d (Cont i Hi t) D),
         nearby_all t n _ (fun i Hi => nearby_right _ t d (Cont i Hi t) D)).
  intros u v _ ? Left Right s h ? ?. apply Close; [apply Rabs_def1; lra|].
  intros i Hi. specialize (Left i Hi). specialize (Right i Hi). apply Rabs_def2 in Left, Right.
  unfold ray, increment. apply Rabs_def1; destruct (Rle_dec h (1 / 2)); nra.
Qed.

Lemma along_path F t : jointly_continuous n F t (X t) -> continuous (fun s => F s (X s)) t.
Proof.
  intros C. apply filterlim_locally. intros [eps Eps].
  destruct (on_chords F t eps C Eps) as (d & D & Close). exists (mkposreal d D).
  intros s Near. change (Rabs (s - t) < d) in Near. apply Rabs_def2 in Near.
  change (Rabs (F s (X s) - F t (X t)) < eps).
  rewrite <- (ray_start (X s) (increment X s s)). apply Close; lra.
Qed.

Context {F Ft : R -> vector -> R} {Fx : R -> vector -> vector} {Fxx : R -> vector -> nat -> vector}.
Hypothesis Smooth : smooth n F Ft Fx Fxx.

Lemma value_continuous t : 0 < t -> continuous (fun s => F s (X s)) t.
Proof. intros. now apply along_path, Smooth. Qed.

Lemma time_derivative_continuous t : 0 < t -> continuous (fun s => Ft s (X s)) t.
Proof. intros. now apply along_path, Smooth. Qed.

Lemma gradient_continuous t : 0 < t -> all i < n, continuous (fun s => Fx s (X s) i) t.
Proof. intros. apply (along_path (fun s y => Fx s y i)). now apply Smooth. Qed.

Lemma hessian_continuous t : 0 < t -> all i < n, all j < n, continuous (fun s => Fxx s (X s) i j) t.
Proof. intros. apply (along_path (fun s y => Fxx s y i j)). now apply Smooth. Qed.

Lemma taylor_in_time t eps : 0 < t -> 0 < eps ->
  nearby t (fun u v => Rabs (F v (X v) - F u (X v) - Ft t (X t) * (v - u)) <= eps * (v - u)).
Proof.
  intros T Eps. assert (C : jointly_continuous n Ft t (X t)) by now apply Smooth.
  given (nearby_positive t T, on_chords Ft t eps C Eps).
  intros u v [UV| ->] ? Close; [|apply Rabs_le; lra].
  destruct (mean_value (fun s => F s (X v)) (fun s => Ft s (X v)) u v UV) as (s & -> & ?).
  { intros. apply Smooth. lra. }
  specialize (Close s 1 ltac:(lra) ltac:(lra)). rewrite ray_end in Close.
  apply Rabs_def2 in Close. apply Rabs_le. nra.
Qed.

Lemma lagrange_form t x y : 0 < t -> exists h, 0 <= h <= 1 /\
  F t (ray x y 1) = F t x + dot n (Fx t x) y + pairing n (Fxx t (ray x y h)) (outer y) / 2.
Proof.
  intros T. destruct (Smooth t x T) as (_ & First & Second & _).
  destruct (second_order _ _ (fun h => pairing n (Fxx t (ray x y h)) (outer y)) (First y))
    as (h & ? & Expansion).
  - intros h. apply (derive_sum n (fun i h => Fx t (ray x y h) i * y i)). intros i Hi.
    eapply derive_eq; [exact (is_derive_scal_l _ _ _ (y i) (Second y h i Hi))|].
    change (scal ?a ?b) with (a * b). unfold dot, outer.
    rewrite <- sum_scale_r. apply sum_ext. intros. ring.
  - exists h. now rewrite ray_start in Expansion.
Qed.

(** The second-order terms, with the derivatives frozen at t. *)
Lemma taylor_on_cells t eps : 0 < t -> 0 < eps -> nearby t (fun u v =>
  let y := increment X u v in
  Rabs (beyond_gradient n F Fx X u v -
        (Ft t (X t) * (v - u) + 1 / 2 * pairing n (Fxx t (X t)) (outer y)))
    <= eps * (v - u + dot n y y)).
Proof.
  intros T Eps. destruct (small_factor eps (n * n) Eps) as (k & K & Small).
  destruct (Smooth t (X t) T) as (_ & _ & _ & _ & _ & _ & C).
  given (nearby_positive t T, taylor_in_time t eps T Eps,
    nearby_all t n _ (fun i Hi => nearby_all t n _ (fun j Hj => on_chords _ t k (C i Hi j Hj) K))).
  intros u v UV U Time Hessian y.
  destruct (lagrange_form u (X u) y U) as (h & Hh & Space). unfold y at 1 in Space.
  rewrite ray_end in Space. pose proof (square_nonneg n y).
  assert (Frozen : Rabs (pairing n (Fxx u (ray (X u) y h)) (outer y) -
                         pairing n (Fxx t (X t)) (outer y)) <= eps * dot n y y).
  { apply (pairing_near n _ _ _ k); auto using outer_le. intros. apply Hessian; auto. lra. }
  apply Rabs_le_between in Time, Frozen. unfold beyond_gradient. fold y. apply Rabs_le. lra.
Qed.
End Path.
