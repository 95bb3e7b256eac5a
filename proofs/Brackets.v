(** The brackets of the regrets, from those of the gains. *)
From Experts Require Export Rates Correlation.

(** * One cell *)

(** dR_i = <e_i - p, dG>, up to the Riemann error. *)
Lemma regret_increment n p G A u v : all i < n, increment (path_regret G A) u v i =
  dot n (fun j => e i j - p u j) (increment G u v) - riemann_error n p G A u v.
Proof.
  intros i Hi. rewrite dot_excess by auto. unfold riemann_error, increment, path_regret. ring.
Qed.

(** <w, dR> = 0 up to the Riemann error, if p is in proportion to w. *)
Lemma gradient_increment n (w : vector) p G A u v : (all i < n, w i = sum n w * p u i) ->
  dot n w (increment (path_regret G A) u v) = - (sum n w * riemann_error n p G A u v).
Proof.
  intros Proportional. unfold riemann_error, dot.
  rewrite (sum_ext _ _ (fun i => sum n w * (p u i * increment G u v i) - w i * (A v - A u))).
  - rewrite sum_minus, sum_scale, sum_scale_r. ring.
  - intros i Hi. rewrite (Proportional i Hi). unfold increment, path_regret. ring.
Qed.

(** Subtracting z from both factors moves a product by little more than z^2. *)
Lemma product_perturbed x y z eps : 0 < eps ->
  Rabs ((x - z) * (y - z) - x * y) <= eps * (x * x + y * y) + (1 + / eps) * z ^ 2.
Proof.
  intros Eps. replace z with (eps * (z / eps)) by (field; lra). generalize (z / eps). intros w.
  replace ((1 + / eps) * (eps * w) ^ 2) with ((eps * w) ^ 2 + eps * w ^ 2) by (field; lra).
  assert (Squares : forall s, 0 <= eps * ((x + s * w) ^ 2 + (y + s * w) ^ 2 + w ^ 2 / 2)).
  { intros s. apply Rmult_le_pos; [lra|].
    generalize (pow2_ge_0 (x + s * w)) (pow2_ge_0 (y + s * w)) (pow2_ge_0 w). lra. }
  apply Rabs_le. generalize (Squares (1 / 2)) (Squares (- 1 / 2)) (pow2_ge_0 (eps * w)). lra.
Qed.

Lemma covariance_continuous {n P G Sigma} : expert_gains n P G Sigma ->
  forall t, all i < n, all j < n, continuous (fun s => Sigma s i j) t.
Proof. intros (_ & _ & _ & C & _) t i Hi j Hj. exact (C i Hi j Hj t). Qed.

Lemma regret_continuous {n P G Sigma p A} : expert_gains n P G Sigma -> earns n P p G A ->
  continuous_path n (path_regret G A).
Proof. intros (CG & _) (_ & CA & _) i Hi t. unfold path_regret. termwise. Qed.

(** * Rates at time t *)

Section At_one_time.
Context {n : nat} {P : partitions} {G : path} {Sigma : R -> nat -> vector} {t : R}.
Hypotheses (Shrinking : shrinking P) (Gains : expert_gains n P G Sigma) (T : 0 < t).

Lemma gain_rate : all i < n, all j < n,
  has_rate P t (fun u v => increment G u v i * increment G u v j) (Sigma t i j).
Proof.
  intros i Hi j Hj. destruct Gains as (_ & _ & _ & C & Bracket). specialize (C i Hi j Hj).
  pose (entry s := Sigma s i j).
  assert (Exists : forall a b, ex_RInt entry a b) by (intros; now apply (ex_RInt_continuous entry)).
  apply (rate_of_limit T _ (RInt entry 0)).
  - apply (is_derive_RInt entry _ 0); auto. apply filter_forall. intros.
    now apply (RInt_correct entry).
  - intros u v UV. apply (sums_eq (Bracket i Hi j Hj u v UV)); auto.
    rewrite <- (RInt_Chasles entry 0 u v) by auto. unfold plus, entry. simpl. lra.
Qed.

(** <x, dG> <y, dG> = x' Sigma y dt, for weights x and y that are continuous at t. *)
Lemma mixture_rate (x y : path) :
  (all k < n, continuous (fun u => x u k) t) -> (all k < n, continuous (fun u => y u k) t) ->
  has_rate P t (fun u v => dot n (x u) (increment G u v) * dot n (y u) (increment G u v))
    (Σ_(k < n) Σ_(l < n) x t k * Sigma t k l * y t l).
Proof.
  intros Cx Cy.
  assert (Term : all k < n, all l < n,
    has_rate P t (fun u v => x u k * y u l * (increment G u v k * increment G u v l))
      (x t k * y t l * Sigma t k l)).
  { intros k Hk l Hl.
    apply (rate_weight Shrinking (fun u _ => x u k * y u l) (gain_rate k Hk l Hl)
             (rate_plus (gain_rate k Hk k Hk) (gain_rate l Hl l Hl))).
    - intros. apply Rabs_le. nra.
    - apply (at_left_end (fun u => x u k * y u l)). termwise. }
  apply (rate_eq (rate_sum n (fun k Hk => rate_sum n (Term k Hk)))).
  - intros. unfold dot. rewrite <- sum_product. do 2 (apply sum_ext; intros). ring.
  - do 2 (apply sum_ext; intros). ring.
Qed.

Lemma regret_rate p A theta : chain_rules n P p G A theta ->
  (all k < n, continuous (fun u => p u k) t) -> all i < n, all j < n,
  has_rate P t (fun u v => increment (path_regret G A) u v i * increment (path_regret G A) u v j)
    (regret_bracket n (Sigma t) (p t) i j).
Proof.
  intros Chain Cp i Hi j Hj.
  pose proof (rate_null T _ (fun a b AB => proj1 (Chain a b AB))) as Squared_error.
  assert (Excess : forall i, all k < n, continuous (fun u => e i k - p u k) t) by (intros; termwise).
  pose proof (fun i j => mixture_rate _ _ (Excess i) (Excess j)) as Main.
  apply (rate_perturb Shrinking (Main i j) (rate_plus (Main i i) (Main j j))). intros eps Eps.
  exists (fun u v => (1 + / eps) * riemann_error n p G A u v ^ 2). split.
  - apply (rate_eq (rate_scale (1 + / eps) Squared_error)); auto. ring.
  - apply nearby_always. intros u v _. rewrite !(regret_increment n p) by auto.
    now apply product_perturbed.
Qed.
End At_one_time.
