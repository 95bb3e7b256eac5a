(** What is proved, in the order of "Continuous Prediction with Experts' Advice" (JMLR 25(228)).

    This is the only file that you must trust. For each [Definition X : Prop] below, `make proofs`
    requires a proof of X that assumes nothing beyond Coq's standard library.

    To read it: [f x y] is f(x, y), [->] is "implies", [/\] is "and", and [R] is the real line.
    Experts are numbered 0, ..., n - 1, and rounds from 1. [RInt f a b] is the integral of f from a
    to b. [is_derive f x d] says that f'(x) exists and is d; [ex_derive f x], that it exists.
    [Derive f x] is f'(x), and wherever we use it we also state that it exists. *)

From Coq Require Export Reals List.
From Coquelicot Require Export Coquelicot.
From Flocq Require Raux.
Export ListNotations.
Open Scope R_scope.
Coercion INR : nat >-> R.

(** * Vectors *)

Notation vector := (nat -> R).
Fixpoint sum (n : nat) (f : vector) : R := match n with O => 0 | S m => sum m f + f m end.
Notation "'Σ_(' i < n ) f" := (sum n (fun i : nat => f)) (at level 45, i name, n at level 60, f at level 45).
Notation "'all' i < n , P" := (forall i : nat, (i < n)%nat -> P) (at level 200, i name, n at level 60).
Notation "'when' a <= b 'then' x 'else' y" := (if Rle_dec a b then x else y) (at level 200, a at level 69).
Notation "'when' a == b 'then' x 'else' y" := (if Req_EM_T a b then x else y) (at level 200, a at level 69).

Definition e (i j : nat) : R := if Nat.eqb i j then 1 else 0.
Definition dot n (p x : vector) := Σ_(i < n) p i * x i.
Definition simplex n (p : vector) := (all i < n, 0 <= p i) /\ sum n p = 1.
Definition uniform (n : nat) : vector := fun _ => 1 / n.
Definition normalise n (v otherwise : vector) : vector :=
  when sum n v == 0 then otherwise else fun i => v i / sum n v.

(** Sigma_ij = <w_i, w_j>, for vectors w_i of unit length. *)
Definition correlation n (Sigma : nat -> vector) := exists m (w : nat -> vector),
  all i < n, dot m (w i) (w i) = 1 /\ all j < n, Sigma i j = dot m (w i) (w j).

(** Equation (1): sort x in descending order, and take entry number ceil(eps n). *)
Fixpoint insert a l := match l with
  | [] => [a]
  | b :: rest => when b <= a then a :: l else b :: insert a rest end.
Definition sort := fold_right insert [].
Definition quantile (n : nat) eps (x : vector) :=
  nth (Z.to_nat (Raux.Zceil (eps * n) - 1)) (sort (map x (seq 0 n))) 0.

Definition concave_on (D : R -> Prop) (f : R -> R) := forall x y s, D x -> D y -> 0 <= s <= 1 ->
  s * f x + (1 - s) * f y <= f (s * x + (1 - s) * y).
Definition concave := concave_on (fun _ => True).

(** * Section 2: continuous time, one path at a time

    There is no probability here. As in Föllmer's "Calcul d'Itô sans probabilités" (1981), we fix a
    sequence of partitions of time, and read each stochastic differential as a limit of sums over
    their cells. A statement named [_for_every_path] holds for each path whose sums have the limits
    below. That the paper's processes have such paths almost surely is classical. It is cited in
    docs/proofs.md, and is not checked by Coq. *)

(** Partition number m has the points [point m 0], ..., [point m (cells m)]. The partitions are
    [shrinking] if they start at 0, reach every time in the end, and have a mesh that tends to 0. *)
Record partitions := { cells : nat -> nat; point : nat -> nat -> R }.
Definition shrinking P :=
  (forall m, point P m 0%nat = 0) /\
  (forall m k, point P m k <= point P m (S k)) /\
  forall T mesh, 0 < mesh -> eventually (fun m =>
    T <= point P m (cells P m) /\ all k < cells P m, point P m (S k) < point P m k + mesh).

(** The sum of D(s, t) over those cells [s, t] of partition m that start in [a, b). Then
    [sums_to P D a b l] says that this tends to l as m grows. *)
Definition riemann_sum P (D : R -> R -> R) a b m := Σ_(k < cells P m)
  (when a <= point P m k then when b <= point P m k then 0 else D (point P m k) (point P m (S k))
   else 0).
Definition sums_to P D a b (l : R) := is_lim_seq (riemann_sum P D a b) l.

(** A path gives a vector [X t] at each time. Only the times t >= 0 matter. *)
Notation path := (R -> vector).
Definition increment (X : path) s t : vector := fun i => X t i - X s i.
Definition continuous_path n (X : path) := all i < n, forall t, continuous (fun s => X s i) t.

(** The experts' total gains G start at 0, and d[G_i, G_j] = Sigma_ij(t) dt, for a correlation
    matrix Sigma(t) that is continuous in t. *)
Definition expert_gains n P (G : path) (Sigma : R -> nat -> vector) :=
  continuous_path n G /\
  (all i < n, G 0 i = 0) /\
  (forall t, correlation n (Sigma t)) /\
  (all i < n, continuous_path n (fun t => Sigma t i)) /\
  all i < n, all j < n, forall a b, 0 < a <= b ->
    sums_to P (fun s t => increment G s t i * increment G s t j) a b
      (RInt (fun s => Sigma s i j) a b).

(** The weights p earn the total gain A, that is, dA = <p, dG>: the errors of the left Riemann terms
    sum to 0. So A is the Itô integral. *)
Definition riemann_error n (p G : path) (A : R -> R) s t :=
  A t - A s - dot n (p s) (increment G s t).
Definition earns n P p G (A : R -> R) :=
  A 0 = 0 /\
  (forall t, continuous A t) /\
  forall a b, 0 < a <= b -> sums_to P (riemann_error n p G A) a b 0.
Definition path_regret (G : path) (A : R -> R) : path := fun t i => G t i - A t.

(** The equation dA = <p, dG> may be squared, and may be multiplied by theta(t). These stand for
    Itô's isometry, and for the associativity of his integral. *)
Definition chain_rules n P p G A (theta : R -> R) := forall a b, 0 < a <= b ->
  sums_to P (fun s t => riemann_error n p G A s t ^ 2) a b 0 /\
  sums_to P (fun s t => theta s * riemann_error n p G A s t) a b 0.

(** For some C, X(t) <= C sqrt t at times as near 0 as you like. A regret has this property almost
    surely, by Fatou's lemma, since its variance is at most 4t. *)
Definition calm_start n (X : path) :=
  exists C, forall d, 0 < d -> exists t, 0 < t < d /\ all i < n, X t i <= C * sqrt t.

(** ** Itô's formula *)

(** For t > 0, F(t, x) has the time derivative Ft, the gradient Fx and the Hessian Fxx, and all four
    are continuous. Derivatives in x are taken along each line x + h v. *)
Definition ray (x v : vector) h : vector := fun i => x i + h * v i.
Definition jointly_continuous n (F : R -> vector -> R) t x := forall eps, 0 < eps ->
  exists d, 0 < d /\ forall s y,
    Rabs (s - t) < d -> (all i < n, Rabs (y i - x i) < d) -> Rabs (F s y - F t x) < eps.
Definition smooth n (F Ft : R -> vector -> R) (Fx : R -> vector -> vector)
    (Fxx : R -> vector -> nat -> vector) := forall t x, 0 < t ->
  is_derive (fun s => F s x) t (Ft t x) /\
  (forall v h, is_derive (fun h => F t (ray x v h)) h (dot n (Fx t (ray x v h)) v)) /\
  (forall v h, all i < n,
     is_derive (fun h => Fx t (ray x v h) i) h (dot n (Fxx t (ray x v h) i) v)) /\
  jointly_continuous n F t x /\
  jointly_continuous n Ft t x /\
  (all i < n, jointly_continuous n (fun s y => Fx s y i) t x) /\
  all i < n, all j < n, jointly_continuous n (fun s y => Fxx s y i j) t x.
Definition pairing n (H Q : nat -> vector) := Σ_(i < n) Σ_(j < n) H i j * Q i j.

(** Let X be a continuous path with a continuous bracket Q_ij = [X_i, X_j]. The left Riemann sums of
    Itô's three integrals tend, together, to the change in F. The paper starts at time 0, where its
    own potentials are not smooth. We start at any a > 0. *)
Definition Theorem_3_1_for_every_path : Prop :=
  forall n P F Ft Fx Fxx X (Q : R -> nat -> vector) a b,
  shrinking P -> smooth n F Ft Fx Fxx -> continuous_path n X ->
  (all i < n, continuous_path n (fun t => Q t i)) ->
  (all i < n, all j < n, forall u v, 0 < u <= v ->
     sums_to P (fun s t => increment X s t i * increment X s t j) u v (Q v i j - Q u i j)) ->
  0 < a <= b ->
  sums_to P (fun s t => dot n (Fx s (X s)) (increment X s t) + Ft s (X s) * (t - s) +
                        1 / 2 * pairing n (Fxx s (X s)) (fun i j => Q t i j - Q s i j))
    a b (F b (X b) - F a (X a)).

(** * Section 3 and Appendix B: continuous MWU *)

Definition LSE n (eta : R -> R) t (x : vector) := 1 / eta t * ln (Σ_(i < n) exp (eta t * x i)).
Definition along (x : vector) i h : vector := fun j => x j + h * e i j.
Definition d_t (F : R -> vector -> R) t x := Derive (fun s => F s x) t.
Definition d_x i (F : R -> vector -> R) t x := Derive (fun h => F t (along x i h)) 0.
Definition curvature n F (Sigma : nat -> vector) t x :=
  1 / 2 * (Σ_(i < n) Σ_(j < n) d_x i (d_x j F) t x * Sigma i j).
Definition usual_rate (eta : R -> R) := exists c, 0 < c /\
  ((forall t, eta t = c) \/ (forall t, 0 < t -> eta t = c / sqrt t)).

Definition Lemma_B_1 : Prop := forall (n : nat) eta Sigma t x,
  0 < n -> 0 < eta t -> correlation n Sigma ->
  curvature n (LSE n eta) Sigma t x <= eta t / 2 /\
  simplex n (fun i => d_x i (LSE n eta) t x) /\
  all i < n, all j < n, ex_derive (fun h => LSE n eta t (along x i h)) 0 /\
                        ex_derive (fun h => d_x j (LSE n eta) t (along x i h)) 0.

Definition Lemma_B_2 : Prop := forall (n : nat) eta t x, 0 < n -> usual_rate eta -> 0 < t ->
  d_t (LSE n eta) t x <= ln n / (2 * t * eta t) /\ ex_derive (fun s => LSE n eta s x) t.

Definition Lemma_3_3 : Prop := forall (n : nat) eta Sigma t x,
  0 < n -> usual_rate eta -> correlation n Sigma -> 0 < t ->
  curvature n (LSE n eta) Sigma t x <= eta t / 2 /\ d_t (LSE n eta) t x <= ln n / (2 * t * eta t).

(** The player (3), and the integrand of (5). *)
Definition mwu_player n eta (G : path) : path := fun t i => d_x i (LSE n eta) t (G t).
Definition mwu_drift n eta (G : path) (Sigma : R -> nat -> vector) t :=
  d_t (LSE n eta) t (G t) + curvature n (LSE n eta) (Sigma t) t (G t).
Definition smooth_rate (eta : R -> R) := forall t, 0 < t ->
  0 < eta t /\ ex_derive eta t /\ continuous (Derive eta) t.
Definition limit_at_0 (f : R -> R) (l : R) := filterlim f (at_right 0) (locally l).

(** Inequality (5), for any positive rate with a continuous derivative. The rate may be unbounded
    near time 0. So Phi(0, 0), here [start], is the limit of Phi(t, 0), and the integral from 0 is
    the limit of those from a, which is shown to exist. *)
Definition Lemma_3_2_for_every_path : Prop := forall (n : nat) P G Sigma eta A start T,
  0 < n -> shrinking P -> expert_gains n P G Sigma -> smooth_rate eta ->
  earns n P (mwu_player n eta G) G A ->
  limit_at_0 (fun t => LSE n eta t (fun _ => 0)) start -> 0 < T ->
  (forall a, 0 < a <= T -> ex_RInt (mwu_drift n eta G Sigma) a T) /\
  exists integral, limit_at_0 (fun a => RInt (mwu_drift n eta G Sigma) a T) integral /\
    all i < n, path_regret G A T i <= start + integral.

(** The fixed-time rate of the journal's version, and then the anytime rate. *)
Definition Theorem_3_4_for_every_path : Prop := forall (n : nat) P G Sigma A T,
  2 <= n -> shrinking P -> expert_gains n P G Sigma -> 0 < T -> all i < n,
  (earns n P (mwu_player n (fun _ => sqrt (2 * ln n / T)) G) G A ->
     path_regret G A T i <= sqrt (2 * T * ln n)) /\
  (earns n P (mwu_player n (fun t => sqrt (ln n / t)) G) G A ->
     path_regret G A T i <= 2 * sqrt (T * ln n)).

(** * Section 4: quantile regret *)

(** (e_i - p)' Sigma (e_j - p), which is the rate of the bracket [R_i, R_j]. *)
Definition regret_bracket n (Sigma : nat -> vector) (p : vector) i j :=
  Σ_(k < n) Σ_(l < n) (e i k - p k) * Sigma k l * (e j l - p l).
Definition one_sign n (Fx : R -> vector -> vector) :=                          (* footnote 7 *)
  exists sign, sign <> 0 /\ forall t x, 0 < t -> all i < n, 0 <= sign * Fx t x i.
Definition separable_concave n (Fxx : R -> vector -> nat -> vector) := forall t x, 0 < t ->
  all i < n, Fxx t x i i <= 0 /\ all j < n, i <> j -> Fxx t x i j = 0.

(** Play p in proportion to the gradient of F at the regret X, as in (6). Then the identity (7) and
    the inequality (8) hold between any two positive times. [is_RInt f a b l] says that the integral
    of f from a to b exists, and is l. *)
Definition Lemma_4_1_for_every_path : Prop := forall (n : nat) P F Ft Fx Fxx G Sigma A a b,
  0 < n -> shrinking P -> expert_gains n P G Sigma -> smooth n F Ft Fx Fxx -> one_sign n Fx ->
  let X := path_regret G A in
  let p t := normalise n (Fx t (X t)) (uniform n) in
  earns n P p G A -> chain_rules n P p G A (fun t => sum n (Fx t (X t))) -> 0 < a <= b ->
  is_RInt (fun t => Ft t (X t) + 1 / 2 * pairing n (Fxx t (X t)) (regret_bracket n (Sigma t) (p t)))
    a b (F b (X b) - F a (X a)) /\
  (separable_concave n Fxx -> exists lower : R,
     is_RInt (fun t => Ft t (X t) + 2 * (Σ_(i < n) Fxx t (X t) i i)) a b lower /\
     lower <= F b (X b) - F a (X a)).

Definition erfi z := 2 / sqrt PI * RInt (fun s => exp (s ^ 2)) 0 z.
Definition M0 a := exp a - sqrt (PI * a) * erfi (sqrt a).                            (* (9) *)
Definition phi t x := sqrt t * M0 (Rmax x 0 ^ 2 / (2 * t)).                          (* (10) *)
Definition Phi n t (x : vector) := Σ_(i < n) phi t (x i / 2).                        (* (11) *)

(** Lemma A.2 says that these exist. At 0, phi_xx is its limit from the right (footnote 8). *)
Definition phi_t t x := Derive (fun s => phi s x) t.
Definition phi_x t x := Derive (phi t) x.
Definition phi_xx t x := when x == 0 then - 1 / sqrt t else Derive (phi_x t) x.

(** The player (6) and the integrand of (7), for the potential Σ phi(t, x_i / d). *)
Definition continuous_player d n t (x : vector) :=
  normalise n (fun i => phi_x t (x i / d) / d) (uniform n).
Definition drift d n (Sigma : nat -> vector) t (x : vector) :=
  let p := continuous_player d n t x in
  Σ_(i < n) (phi_t t (x i / d) + 1 / 2 * (phi_xx t (x i / d) / d ^ 2) *
             (Σ_(j < n) Σ_(k < n) (e i j - p j) * Sigma j k * (e i k - p k))).

(** A is the total gain of that player. Its weights depend on its own regret, so this is an equation
    for A. Like the paper, we do not construct a solution: the statements cover every one. *)
Definition plays d n P G A :=
  let X := path_regret G A in
  let p t := continuous_player d n t (X t) in
  earns n P p G A /\
  chain_rules n P p G A (fun t => Σ_(i < n) phi_x t (X t i / d) / d) /\
  calm_start n X.

Definition Lemma_4_2_for_every_path : Prop := forall (n : nat) P G Sigma A T,
  0 < n -> shrinking P -> expert_gains n P G Sigma -> plays 2 n P G A -> 0 < T ->
  0 <= Phi n T (path_regret G A T) /\ simplex n (continuous_player 2 n T (path_regret G A T)).

(** A supremum, which the next statement shows to be the paper's lambda. *)
Definition lambda a : R := real (Lub_Rbar (fun x => - M0 (x ^ 2 / 2) <= a)).

Definition Definition_4_3 : Prop := forall a, 0 <= a ->
  0 < lambda a /\ a = - M0 (lambda a ^ 2 / 2) /\ a = - phi 1 (lambda a) /\
  (forall x, 0 < x -> a = - M0 (x ^ 2 / 2) -> x = lambda a) /\
  (forall b, a < b -> lambda a < lambda b).

Definition Lemma_4_4 : Prop := forall (n : nat) T x eps,
  0 < n -> 0 < T -> 0 <= Phi n T x -> 0 < eps <= 1 ->
  quantile n eps x <= 2 * lambda ((1 - eps) / eps) * sqrt T
                   <= 2 * (3 + sqrt (2 * ln (1 / eps))) * sqrt T.

Definition Theorem_4_5_for_every_path : Prop := forall (n : nat) P G Sigma A T eps,
  0 < n -> shrinking P -> expert_gains n P G Sigma -> plays 2 n P G A -> 0 < T -> 0 < eps <= 1 ->
  quantile n eps (path_regret G A T) <= 2 * lambda ((1 - eps) / eps) * sqrt T
                                     <= 2 * (3 + sqrt (2 * ln (1 / eps))) * sqrt T.

(** ** Section 4.1: discrete time *)

Definition D_t (f : R -> R -> R) t x := f t x - f (t - 1) x.                         (* (14) *)
Definition D_x (f : R -> R -> R) t x := (f t (x + 1) - f t (x - 1)) / 2.
Definition D_xx (f : R -> R -> R) t x := f t (x + 1) + f t (x - 1) - 2 * f t x.
Notation "'Σ_(' t = 2 'to' T ) f" := (sum (T - 1) (fun k => let t : nat := S (S k) in f))
  (at level 45, t name, T at level 60, f at level 45).

Definition player n t (x : vector) :=                                                (* (15) *)
  normalise n (fun i => 1 / 2 * D_x phi t (x i / 2)) (uniform n).
(** R_t, when round t has the gains [g t]. The player is deterministic, so "for all g" covers
    adversaries that adapt. *)
Fixpoint regret n (g : nat -> vector) (t : nat) : vector := match t with
  | O => fun _ => 0
  | S s => fun i => regret n g s i + (g t i - dot n (player n t (regret n g s)) (g t)) end.
Definition in_range n (g : nat -> vector) := forall t, all i < n, -1 <= g t i <= 1.

Definition Theorem_4_6 : Prop := forall (n T : nat) g eps, 0 < n -> in_range n g -> 0 < eps <= 1 ->
  quantile n eps (regret n g T) <= 2 * lambda ((1 - eps) / eps) * sqrt T
                                <= 2 * sqrt T + sqrt (8 * ln (1 / eps) + 20) * sqrt T /\
  simplex n (player n (S T) (regret n g T)).

Definition Lemma_4_7 : Prop := forall (f : R -> R -> R) (x : vector) (T : nat),
  (forall t : nat, 2 <= t -> concave (f t) /\ Rabs (x t - x (pred t)) <= 1) -> 2 <= T ->
  f T (x T) - f 1 (x 1%nat) >=
    Σ_(t = 2 to T) D_x f t (x (pred t)) * (x t - x (pred t)) +
    Σ_(t = 2 to T) (1 / 2 * D_xx f t (x (pred t)) + D_t f t (x (pred t))).

Definition Lemma_4_8 : Prop := forall (f : R -> R -> R) (x : vector) (T : nat), 2 <= T ->
  f T (x T) - f 1 (x 1%nat) =
    Σ_(t = 2 to T) (f t (x t) - (f t (x (pred t) + 1) + f t (x (pred t) - 1)) / 2) +
    Σ_(t = 2 to T) (1 / 2 * D_xx f t (x (pred t)) + D_t f t (x (pred t))).

Definition Lemma_4_9 : Prop := forall (n T : nat) g, 0 < n -> in_range n g -> 2 <= T ->
  let x t i := regret n g (pred t) i / 2 in
  let middle := Σ_(t = 2 to T) (Σ_(i < n) D_t phi t (x t i) +
                                2 * (Σ_(i < n) 1 / 4 * D_xx phi t (x t i))) in
  Phi n T (regret n g T) - Phi n 1 (regret n g 1) >= middle /\
  middle = Σ_(t = 2 to T) Σ_(i < n) (D_t phi t (x t i) + 1 / 2 * D_xx phi t (x t i)).

Definition Lemma_4_10 : Prop := forall t x, 1 < t -> D_t phi t x + 1 / 2 * D_xx phi t x >= 0.

(** * Section 5: independent experts *)

(** sBHT is the drift with d = 1 and the identity matrix, which is [e]. *)
Definition Lemma_5_1 : Prop := forall (n : nat) t x, 0 < n -> 0 < t ->
  drift 1 n e t x >= (2 - n) / (2 * sqrt t) /\ simplex n (continuous_player 1 n t x).

(** Sigma(t) is the identity at all times. The last line is ours. *)
Definition Theorem_5_2_for_every_path : Prop := forall (n : nat) P G A T,
  shrinking P -> expert_gains n P G (fun _ => e) -> plays 1 n P G A -> 0 < T -> all i < n,
  path_regret G A T i <= lambda (3 * n - 1) * sqrt T <= sqrt (2 * T * ln n) + 6 * sqrt T /\
  (2 <= n -> path_regret G A T i <= lambda (2 * n - 3) * sqrt T).

Definition normal_density x := exp (- x ^ 2 / 2) / sqrt (2 * PI).
Definition normal_cdf x := 1 / 2 + RInt normal_density 0 x.
Definition maximum_density (n : nat) x := n * normal_density x * normal_cdf x ^ (n - 1).

(** The largest of n independent standard normals has a mean within 7 of sqrt(2 ln n). The other
    half of the proposition is not checked: that every player's expected regret is sqrt T times this
    mean, because G(T) is normal and A(T) has mean 0. *)
Definition Proposition_5_3_Gaussian_half : Prop := forall n : nat, 2 <= n ->
  (forall a b, ex_RInt (fun x => x * maximum_density n x) a b) /\
  exists mean : R, is_lim (fun L => RInt (fun x => x * maximum_density n x) (- L) L) p_infty mean /\
    sqrt (2 * ln n) - 7 <= mean <= sqrt (2 * ln n).

Definition Lemma_5_4 : Prop := forall z, 0 < z ->
  sqrt PI / 2 * erfi z = RInt (fun t => exp (t ^ 2)) 0 z /\
  RInt (fun t => exp (t ^ 2)) 0 z < (exp (z ^ 2) - 1) / z /\
  erfi (z / sqrt 2) < 2 * sqrt (2 / PI) * ((exp (z ^ 2 / 2) - 1) / z).

(** * Appendix A *)

(** At 0, both sides of (i) tend to -1 from the right. *)
Definition Fact_A_1 : Prop :=
  let slope x := - (sqrt PI / (2 * sqrt x)) * erfi (sqrt x) in
  (forall x, 0 < x -> is_derive M0 x (slope x)) /\
  filterlim (fun x => (M0 x - M0 0) / x) (at_right 0) (locally (-1)) /\
  filterlim slope (at_right 0) (locally (-1)) /\
  (forall x y, 0 <= x < y -> M0 y < M0 x) /\ concave_on (fun x => 0 <= x) M0.

Definition Lemma_A_2 : Prop := forall t x, 0 < t ->
  concave (phi t) /\ (forall y, x <= y -> phi t y <= phi t x) /\
  (0 < x -> is_derive (phi t) x (- sqrt (PI / 2) * erfi (x / sqrt (2 * t)))) /\
  (0 < x -> is_derive (phi_x t) x (- (1 / sqrt t) * exp (x ^ 2 / (2 * t)))) /\
  is_derive (fun s => phi s x) t (1 / (2 * sqrt t) * exp (Rmax x 0 ^ 2 / (2 * t))) /\
  (x <= 0 -> is_derive (phi t) x 0) /\ (x < 0 -> is_derive (phi_x t) x 0).

(** The second form clears the 2/x^2, and so covers x = 0. *)
Definition Lemma_A_3 : Prop := forall x,
  (0 < x -> 1 - M0 (x ^ 2 / 2) >= exp (x ^ 2 / 2) / (x ^ 2 + 1 + 2 / x ^ 2)) /\
  (0 <= x -> 1 - M0 (x ^ 2 / 2) >= x ^ 2 * exp (x ^ 2 / 2) / (x ^ 4 + x ^ 2 + 2)).

Definition Lemma_A_4 : Prop := forall z x, 0 <= z < 1 ->
  M0 ((x + z) ^ 2 / 2) + M0 ((x - z) ^ 2 / 2) >=
  2 * sqrt (1 - z ^ 2) * M0 (x ^ 2 / (2 * (1 - z ^ 2))).

(** The paper says that the limit is at most 1. It exists, and is 1. *)
Definition Lemma_A_5 : Prop :=
  (forall n, 0 <= n -> lambda n <= 3 + sqrt (2 * ln (n + 1))) /\
  is_lim (fun n => lambda n / sqrt (2 * ln n)) p_infty 1.

(** * Ours: the four steps of docs/scale-free.md, and their guarantee *)

Record state := { total : vector; position : vector; B : R; V : R; debt : R;
                  set_aside : nat; ranges : list R }.
(** [fallback] is played if every expert who is present has weight 0. *)
Record round := { gain : vector; present : nat -> bool; fallback : vector }.

Definition weights n (prior : vector) s r :=
  let f := phi (V s + B s ^ 2) in
  normalise n (fun i => if present r i then prior i * (f (position s i - B s) - f (position s i + B s))
                        else 0) (fallback r).
Definition half_range n r :=
  let gains := map (gain r) (filter (present r) (seq 0 n)) in
  fold_right Rmax 0 (map (fun ab => (fst ab - snd ab) / 2) (list_prod gains gains)).
Definition below a b := when b <= a then false else true.

Definition next n prior s r :=
  let h := half_range n r in
  let excess i := if present r i then gain r i - dot n (weights n prior s r) (gain r) else 0 in
  let regrets i := total s i + excess i in
  let seen := when h <= 0 then ranges s else h :: ranges s in
  let median := match seen with [_; _; _] => nth 1 (sort seen) 0 | _ => 0 end in
  if (below 0 (B s) && below (4 * B s) h && below (2 ^ set_aside s) (2 * (V s / B s ^ 2 + 1)))%bool
  then {| total := regrets; position := position s; B := B s; V := V s; debt := debt s + h;
          set_aside := S (set_aside s); ranges := ranges s |}
  else {| total := regrets; position := fun i => position s i + excess i / 2 * Rmin 1 (B s / h);
          B := Rmax (B s) (when B s <= 0 then median else Rmin h (2 * B s)); V := V s + B s ^ 2;
          debt := debt s + Rmax (h - B s) 0; set_aside := set_aside s; ranges := seen |}.
Definition play n prior rounds :=
  fold_left (next n prior) rounds (Build_state (fun _ => 0) (fun _ => 0) 0 0 0 0 []).
Definition on_those_present n r p := simplex n p /\ all i < n, present r i = false -> p i = 0.

(** If experts of prior mass eps all have regret at least q, then q is within the bound. *)
Definition Scale_free_guarantee : Prop := forall n prior rounds, simplex n prior ->
  (forall r, In r rounds -> on_those_present n r (fallback r)) ->
  let s := play n prior rounds in
  (forall eps q, 0 < eps <= Σ_(i < n) (when q <= total s i then prior i else 0) ->
     q <= 2 * lambda ((1 - eps) / eps) * sqrt (V s) + 2 * debt s) /\
  (forall r, on_those_present n r (fallback r) -> on_those_present n r (weights n prior s r)).

(** * Ours: the ladder rule, as in docs/ladder.md *)

(** Hedge at the rate eta, and its soft maximum. *)
Definition tilted n (prior : vector) eta (x : vector) := Σ_(i < n) prior i * exp (eta * x i).
Definition soft_max n prior eta x := ln (tilted n prior eta x) / eta.
Definition hedge n prior eta x i := prior i * exp (eta * x i) / tilted n prior eta x.

(** Experts of prior mass eps all have regret at least q. *)
Definition reach n (prior x : vector) eps q := 0 < eps <= Σ_(i < n) (when q <= x i then prior i else 0).

(** Learner k is Hedge at the rate (k + 1) theta. Its score, after the time V, is its soft maximum
    less (k + 1) theta V / 2. The master is Hedge over the scores, at the rate theta. *)
Definition ladder_share (k : nat) := 1 / ((k + 1) * (k + 2)).
Definition ladder_score n prior theta V x : vector := fun k =>
  soft_max n prior ((k + 1) * theta) x - (k + 1) * theta * V / 2.
Definition ladder n prior J theta V x : vector := fun i => Σ_(k < J)
  hedge J ladder_share theta (ladder_score n prior theta V x) k * hedge n prior ((k + 1) * theta) x i.

(** With theta = b / sqrt t, the regrets x meet each learner's bound, and their soft minimum. *)
Definition ladder_bound b (k : nat) eps :=
  ln (1 / eps) / ((k + 1) * b) + (k + 2) * b / 2 + (ln ((k + 1) * (k + 2)) + 1 / 3) / b.
Definition root_2_bound eps := let s := sqrt (2 * ln (1 / eps)) in s + 3 / 2 + ln (s + 3).
Definition ladder_guarantee n prior (J : nat) b T (x : vector) :=
  (forall eps q, reach n prior x eps q ->
     q <= - ln (Σ_(k < J) exp (- b * ladder_bound b k eps)) / b * sqrt T /\
     all k < J, q <= ladder_bound b k eps * sqrt T) /\
  (b = 2 -> (all i < n, exp (- (2 * J ^ 2)) <= prior i) -> forall eps,
     (forall q, reach n prior x eps q -> q <= root_2_bound eps * sqrt T) /\
     ((all i < n, prior i = 1 / n) -> 0 < eps <= 1 -> quantile n eps x <= root_2_bound eps * sqrt T)).

(** In continuous time, for every covariance. The weights depend on the gains alone. *)
Definition ladder_path n prior J b (G : path) : path := fun t => ladder n prior J (b / sqrt t) t (G t).
Definition Ladder_for_every_path : Prop := forall n prior (J : nat) b P G Sigma A T,
  simplex n prior -> (1 <= J)%nat -> 0 < b -> shrinking P -> expert_gains n P G Sigma ->
  earns n P (ladder_path n prior J b G) G A -> 0 < T ->
  simplex n (ladder_path n prior J b G T) /\ ladder_guarantee n prior J b T (path_regret G A T).

(** Every game is a witness: the rule has a total gain along every path. *)
Definition Ladder_gain_exists : Prop := forall n prior (J : nat) b P G Sigma,
  simplex n prior -> (all i < n, 0 < prior i) -> (1 <= J)%nat -> 0 < b -> shrinking P ->
  expert_gains n P G Sigma -> exists A, earns n P (ladder_path n prior J b G) G A.

(** Any player in rounds. It sees the gains so far, the latest first. *)
Definition strategy := list vector -> vector.
Definition lawful n (p : strategy) := forall past, simplex n (p past).
Definition legal_game n (T : nat) (past : list vector) :=
  length past = T /\ forall g, In g past -> all i < n, -1 <= g i <= 1.
Fixpoint regret_after n (p : strategy) (past : list vector) : vector := match past with
  | [] => fun _ => 0
  | g :: earlier => fun i => regret_after n p earlier i + (g i - dot n (p earlier) g) end.

(** In rounds, with the same bound. *)
Definition gains_so_far (past : list vector) : vector := fun i => fold_right (fun g rest => rest + g i) 0 past.
Definition ladder_strategy n prior J b : strategy := fun past =>
  ladder n prior J (b / sqrt (S (length past))) (length past) (gains_so_far past).
Definition Ladder_in_rounds : Prop := forall n prior (J : nat) b,
  simplex n prior -> (1 <= J)%nat -> 0 < b -> let p := ladder_strategy n prior J b in
  lawful n p /\
  forall T past, (1 <= T)%nat -> legal_game n T past -> ladder_guarantee n prior J b T (regret_after n p past).

(** * Ours: no player does better *)

(** The player may know T and eps. *)
Definition Quantile_lower_bound : Prop := forall eps (T : nat) (p : strategy),
  0 < eps <= 1 / 4 -> 20 * ln (1 / eps) ^ 2 <= T -> exists past, legal_game (2 ^ T) T past /\
  (sqrt (2 * ln (1 / eps)) - 3) * sqrt T <= quantile (2 ^ T) eps (regret_after (2 ^ T) p past).

(** The constant c serves for all small eps, and for all n and T. The player knows only n. *)
Definition attainable c := exists small, 0 < small /\ forall n : nat, 0 < n -> exists p, lawful n p /\
  forall T past eps, (1 <= T)%nat -> legal_game n T past -> 0 < eps <= small ->
    quantile n eps (regret_after n p past) <= c * sqrt (T * ln (1 / eps)).
Definition Best_constant_is_root_2 : Prop := forall c,
  (sqrt 2 < c -> attainable c) /\ (c < sqrt 2 -> ~ attainable c).

(** * Ours: nested Hedge, as in docs/nested-hedge.md *)

(** Learners 0, ..., J - 1, with their shares w_k, the master's rate theta(t), their rates eta_k(t)
    and their costs C_k(t). *)
Record schedule := { learners : nat; share : vector; master_rate : vector;
                     rate : nat -> vector; cost : nat -> vector }.
Definition admissible s :=
  (all k < learners s, 0 <= share s k /\ 0 <= cost s k 0%nat) /\ 0 < sum (learners s) (share s) <= 1 /\
  forall t, (1 <= t)%nat -> 0 < master_rate s (S t) <= master_rate s t /\
    all k < learners s, master_rate s t <= rate s k t /\ rate s k (S t) <= rate s k t /\
                        rate s k t / 2 <= cost s k t - cost s k (pred t).

Definition trust n prior s t x k :=
  share s k * exp (master_rate s t * (soft_max n prior (rate s k t) x - cost s k (pred t))).
Definition nested_player n prior s t x : vector := fun i => Σ_(k < learners s)
  trust n prior s t x k / sum (learners s) (trust n prior s t x) * hedge n prior (rate s k t) x i.
Fixpoint nested_regret n prior s (g : nat -> vector) (t : nat) : vector := match t with
  | O => fun _ => 0
  | S u => let x := nested_regret n prior s g u in
           fun i => x i + (g t i - dot n (nested_player n prior s t x) (g t)) end.

(** For all gains, T and eps, the eps-quantile regret is at most [bound T eps]. The last line says
    so with the paper's quantile. *)
Definition guarantees (n : nat) prior s (bound : nat -> R -> R) :=
  forall g T eps, in_range n g -> (1 <= T)%nat -> let x := nested_regret n prior s g T in
  (forall q, reach n prior x eps q -> q <= bound T eps) /\
  ((all i < n, prior i = 1 / n) -> 0 < eps <= 1 -> quantile n eps x <= bound T eps).

Definition full_bound s T eps := - (1 / master_rate s T) *
  ln (Σ_(k < learners s) share s k * exp (- master_rate s T * (ln (1 / eps) / rate s k T + cost s k T))).

Definition Nested_general : Prop := forall n prior s, simplex n prior -> admissible s ->
  guarantees n prior s (full_bound s) /\
  forall t, (1 <= t)%nat -> (forall x, simplex n (nested_player n prior s t x)) /\
    forall eps, all k < learners s, 0 < share s k -> full_bound s t eps <=
      ln (1 / eps) / rate s k t + cost s k t + ln (1 / share s k) / master_rate s t.

(** Learner k plays k + 1 times the master's rate, b / sqrt t. *)
Definition multiples b J w := {| learners := J; share := w; master_rate := fun t => b / sqrt t;
  rate := fun k t => (k + 1) * (b / sqrt t); cost := fun k t => (k + 1) * b * sqrt t |}.
Definition nested_hedge J := multiples (sqrt 3) J (fun k => (1 / 2) ^ S k).
Definition plain_hedge b := multiples b 1 (fun _ => 1).

Definition Nested_free_of_n : Prop :=
  (forall n prior (J : nat), simplex n prior -> (1 <= J)%nat ->
     (all i < n, exp (- (15 * J * (J + 1) / 4)) <= prior i) -> admissible (nested_hedge J) /\
     guarantees n prior (nested_hedge J) (fun T eps => sqrt (5 * T * (1 + ln (1 / eps))))) /\
  forall T eps, 0 < T -> 0 < eps <= 1 ->
    sqrt (5 * T * (1 + ln (1 / eps))) < 2 * lambda ((1 - eps) / eps) * sqrt T.

Definition Nested_one_learner : Prop := forall n prior b, simplex n prior -> 0 < b ->
  admissible (plain_hedge b) /\
  guarantees n prior (plain_hedge b) (fun T eps => (ln (1 / eps) / b + b) * sqrt T).

(** A holder's w, c, V and rho. *)
Record holder := { portion : R; stagger : R; held_to : R; period : R }.
Definition phase h (t : nat) := let y := stagger h * sqrt t in
  y / Rpower (period h) (IZR (Raux.Zfloor (ln y / ln (period h)))).
Definition holder_rate b h (t : nat) := b / sqrt t * (when held_to h <= phase h t then 1 else phase h t).
Definition holder_cost b h (t : nat) := match t with O => 0 | _ =>
  let kappa := (held_to h - 1) ^ 2 / (period h - 1) in
  b * sqrt t * (1 + ((Rmin (phase h t) (held_to h) - 1) ^ 2 + kappa) / (2 * phase h t)) end.
Definition holders b (l : list holder) := let h k := nth k l (Build_holder 0 1 1 2) in
  {| learners := length l; share := fun k => portion (h k); master_rate := fun t => b / sqrt t;
     rate := fun k => holder_rate b (h k); cost := fun k => holder_cost b (h k) |}.

Definition Nested_holders : Prop := forall b l, 0 < b ->
  (forall h, In h l -> 0 <= portion h /\ 1 <= stagger h /\ 1 <= held_to h <= period h /\ 1 < period h) ->
  0 < sum (length l) (share (holders b l)) <= 1 -> admissible (holders b l).

(** [seq a m] is a, ..., a + m - 1. So rho runs from 2 to [top], and c from 1 to rho (rho - 1). *)
Definition root_2_rule (top : nat) := holders 1 (flat_map (fun rho : nat =>
  map (fun c : nat => Build_holder (1 / (rho * (rho - 1)) ^ 2) c rho rho) (seq 1 (rho * (rho - 1))))
  (seq 2 (top - 1))).

(** The condition on [top] says that it is at least floor(sqrt(2 ln N)) + 2. *)
Definition Nested_root_2 : Prop := forall n prior N (top : nat), simplex n prior -> 1 <= N ->
  (all i < n, 1 / N <= prior i) -> sqrt (2 * ln N) < top - 1 -> admissible (root_2_rule top) /\
  guarantees n prior (root_2_rule top)
    (fun T eps => let s := sqrt (2 * ln (1 / eps)) in (s + 2 + 4 * ln (s + 2)) * sqrt T).

Definition tuned_ratio (m : nat) := Rpower (m + 2) (1 / m).
Definition tuned_b N (m : nat) := let V := m + 2 in
  sqrt (2 * ln N / (V ^ 2 / tuned_ratio m - 2 * V / (V + 1))).
Definition tuned_rule N (m : nat) := holders (tuned_b N m)
  (map (fun k => Build_holder (1 / (2 * m)) (tuned_ratio m ^ k) (m + 2) ((m + 2) ^ 2)) (seq 0 (2 * m))).

(** The library takes the best m, or the last line's rule, which is anytime MWU. *)
Definition Nested_tuned : Prop := forall n prior N (m : nat), simplex n prior -> 1 < N ->
  (all i < n, 1 / N <= prior i) -> (2 <= m)%nat -> let b := tuned_b N m in
  admissible (tuned_rule N m) /\
  guarantees n prior (tuned_rule N m)
    (fun T _ => (b * (m + 2) * (1 + 1 / tuned_ratio m) / 2 + ln (2 * m) / b) * sqrt T) /\
  guarantees n prior (plain_hedge (sqrt (ln N))) (fun T _ => 2 * sqrt (ln N) * sqrt T).

(** * Ours: the rule of Section 5 in rounds, as in docs/independent-experts.md *)

(** The regrets after a round with the gains g, if they were x, and the clock now reads s. *)
Definition derivative_round n s (x g : vector) : vector :=
  fun i => x i + (g i - dot n (continuous_player 1 n s x) g).

(** Each round draws its gains afresh from one law: outcome o has the probability [chance o], and
    gives the gains [payoff o]. Independent experts of mean 0 are [uncorrelated] and [centred]. *)
Record law := { outcomes : nat; chance : vector; payoff : nat -> vector }.
Definition expectation mu (f : vector -> R) := Σ_(o < outcomes mu) chance mu o * f (payoff mu o).
Definition uncorrelated n mu :=
  simplex (outcomes mu) (chance mu) /\
  (all o < outcomes mu, all i < n, -1 <= payoff mu o i <= 1) /\
  forall v, expectation mu (fun g => dot n v g ^ 2) <= dot n v v.
Definition centred n mu := all i < n, expectation mu (fun g => g i) = 0.

(** Start with the clock s and the regrets x. [risk] is the probability that, now or within T more
    rounds, some regret exceeds L times the root of the clock. It rises with T, so a bound for every
    T is a bound for the game that never ends. *)
Definition exceeds n (x : vector) level := existsb (fun i => below level (x i)) (seq 0 n).
Fixpoint risk n mu L (T : nat) s (x : vector) : R :=
  if exceeds n x (L * sqrt s) then 1 else match T with
  | O => 0
  | S rest => expectation mu (fun g => risk n mu L rest (s + 1) (derivative_round n (s + 1) x g))
  end.

(** With the clock started at tau, the rule keeps the factor of Theorem 5.2. *)
Definition Independent_shifted : Prop := forall (n : nat) mu tau T, 2 <= n -> uncorrelated n mu ->
  let L := lambda (3 * n - 1) in
  (14 * L * (L ^ 2 + 2)) ^ 2 <= tau ->
  risk n mu L T tau (fun _ => 0) <= exp (- tau / (6 * (L ^ 2 + 2) ^ 2)).

(** The conjecture of Section 5. The clock starts at 0, and the rule knows neither c nor tau. *)
Definition Independent_anytime : Prop := forall (n : nat) mu c (tau T : nat),
  2 <= n -> uncorrelated n mu -> centred n mu -> 0 <= c ->
  let L := sqrt (2 * ln n) + 2 * c + 3 in
  (14 * L * (L ^ 2 + 2)) ^ 2 <= tau ->
  risk n mu L T 0 (fun _ => 0) <=
    (2 * tau + 1) * exp (- (c ^ 2 / 2)) + exp (- tau / (12 * (L ^ 2 + 2) ^ 2)).

(** * The definitions are sound, and the hypotheses can be met

    There is one exception: Theorem 5.2 has no witness with two or more experts. *)

(** At least eps n entries reach the quantile, and fewer exceed it. *)
Definition Quantile_is_right : Prop := forall (n : nat) eps x, 0 < n -> 0 < eps <= 1 ->
  Σ_(i < n) (when x i <= quantile n eps x then 0 else 1) < eps * n
    <= Σ_(i < n) (when quantile n eps x <= x i then 1 else 0).

Definition Hypotheses_can_be_met : Prop := forall (n : nat) t, 0 < n -> 0 < t ->
  correlation n e /\ correlation n (fun i j => (-1) ^ i * (-1) ^ j) /\
  usual_rate (fun _ => 1) /\ usual_rate (fun s => 1 / sqrt s) /\
  in_range n (fun s i => sin (s * i)) /\ concave (phi t) /\ 0 <= Phi n t (fun _ => 0) /\
  Σ_(i < n) phi t 0 >= (2 - n) * sqrt t /\
  forall g, on_those_present n (Build_round g (fun _ => true) (uniform n)) (uniform n).

(** Every positive prior has an N, a J and a top, and some mass reaches each expert's regret. *)
Definition Nested_hypotheses_can_be_met : Prop := forall n prior, (all i < n, 0 < prior i) ->
  (exists N (J top : nat), 1 < N /\ (1 <= J)%nat /\ sqrt (2 * ln N) < top - 1 /\
     all i < n, 1 / N <= prior i /\ exp (- (15 * J * (J + 1) / 4)) <= prior i) /\
  forall x, all i < n, reach n prior x (prior i) (x i).

(** Bit i of the outcome is expert i's coin. *)
Definition fair_coins n := {| outcomes := 2 ^ n; chance := uniform (2 ^ n);
                              payoff := fun o i => if Nat.testbit o i then 1 else -1 |}.
Definition Fair_coins_qualify : Prop := forall n,
  uncorrelated n (fair_coins n) /\ centred n (fair_coins n).

(** Some path W has the quadratic variation t. If every expert follows it, so does every player, and
    all the hypotheses on paths hold. But the regret is 0, and Sigma is the identity only at n = 1. *)
Definition Identical_experts_qualify : Prop := exists P (W : R -> R),
  let G : path := fun t _ => W t in
  shrinking P /\ expert_gains 1 P G (fun _ => e) /\
  forall n : nat, 0 < n ->
    expert_gains n P G (fun _ _ _ => 1) /\
    (forall d, 0 < d -> plays d n P G W) /\
    forall eta, usual_rate eta -> smooth_rate eta /\ earns n P (mwu_player n eta G) G W.

(** Two experts, of whom one gains what the other loses. At every constant rate, MWU has a total
    gain, and its regret is positive at every time: a witness for 3.2, and for 3.4 at fixed time.
    The potential x_0 + x_1 is one for 3.1 and 4.1. Its player earns 0, so its regrets are G. *)
Definition Opposite_experts_qualify : Prop := exists P G,
  shrinking P /\ expert_gains 2 P G (fun _ i j => (-1) ^ i * (-1) ^ j) /\
  (forall c, 0 < c -> exists A, earns 2 P (mwu_player 2 (fun _ => c) G) G A /\
     limit_at_0 (fun t => LSE 2 (fun _ => c) t (fun _ => 0)) (ln 2 / c) /\
     forall T, 0 < T -> 0 < Rmax (path_regret G A T 0%nat) (path_regret G A T 1%nat)) /\
  let Fx (_ : R) (_ : vector) (_ : nat) := 1 in
  let p (_ : R) := normalise 2 (fun _ => 1) (uniform 2) in
  smooth 2 (fun _ x => sum 2 x) (fun _ _ => 0) Fx (fun _ _ _ _ => 0) /\ one_sign 2 Fx /\
  earns 2 P p G (fun _ => 0) /\ forall theta, chain_rules 2 P p G (fun _ => 0) theta.
