(** The drift of the hypergeometric potential: Lemma 5.1, and the last step of Theorem 5.2. *)
From Experts Require Export Quantiles Correlation.

Lemma phi_t_is t x : 0 < t -> phi_t t x = E (Rmax x 0 / sqrt t) / (2 * sqrt t).
Proof. intros. now apply is_derive_unique, phi_t_derive. Qed.

Lemma phi_xx_between t x : 0 < t -> - 2 * phi_t t x <= phi_xx t x <= 0.
Proof.
  intros T. rewrite phi_t_is by auto. pose proof (sqrt_lt_R0 t T) as S.
  replace (-2 * _) with (- (E (Rmax x 0 / sqrt t) / sqrt t)) by (field; lra).
  pose proof (Rdiv_lt_0_compat _ _ (E_pos (Rmax x 0 / sqrt t)) S) as P.
  unfold phi_xx. destruct Req_EM_T as [->|]; [|destruct (Rlt_dec 0 x)].
  - unfold Rdiv in *. rewrite Rmax_right, Rmult_0_l, E_0 in *; lra.
  - erewrite is_derive_unique by now apply phi_xx_right. rewrite Rmax_left in *; lra.
  - erewrite is_derive_unique by (apply phi_xx_left; lra). lra.
Qed.

Definition scaled t x := Rmax x 0 / sqrt t.

Lemma scaled_nonneg t x : 0 < t -> 0 <= scaled t x.
Proof. intros. apply div_nonneg; [apply Rmax_r|now apply sqrt_lt_R0]. Qed.

Lemma J_nonneg y : 0 <= y -> 0 <= J y.
Proof. intros Y. pose proof (J_ge y Y). lra. Qed.

Lemma continuous_player_is d n t x i : 0 < d -> 0 < t ->
  continuous_player d n t x i = normalise n (fun i => J (scaled t (x i / d))) (uniform n) i.
Proof.
  intros D T. apply Rinv_0_lt_compat in D. apply (normalise_scale _ _ _ _ (- / d)); [lra|].
  intros. rewrite phi_x_is by auto. unfold scaled, Rdiv. ring.
Qed.

Lemma continuous_simplex d (n : nat) t x : 0 < d -> 0 < n -> 0 < t -> simplex n (continuous_player d n t x).
Proof.
  intros D N T. apply (simplex_ext _ _ _ (fun i => continuous_player_is d n t x i D T)).
  apply normalise_simplex; auto using uniform_simplex, J_nonneg, scaled_nonneg.
Qed.

(** The gradient is its own sum times the player's weights, even where that sum is 0. *)
Lemma gradient_proportional d n t (x : vector) : 0 < d -> 0 < t -> all i < n,
  phi_x t (x i / d) / d = (Σ_(j < n) phi_x t (x j / d) / d) * continuous_player d n t x i.
Proof.
  intros D T i Hi.
  assert (Slope : forall j, phi_x t (x j / d) / d = - / d * J (scaled t (x j / d))).
  { intros. rewrite phi_x_is by auto. unfold scaled, Rdiv. ring. }
  rewrite (sum_ext _ _ _ (fun j _ => Slope j)), sum_scale, Slope.
  rewrite continuous_player_is, Rmult_assoc by auto. f_equal.
  apply (normalise_proportional n (fun j => J (scaled t (x j / d))));
    auto using J_nonneg, scaled_nonneg.
Qed.

(** * Lemma 5.1

    Not the paper's induction. (E - 1)/J increases, so the terms are nonnegative in pairs. *)

Definition pair_term a b := (E a - 1) * (2 * J a * J b - J b * J b).

Lemma pair_nonneg a b : 0 <= a -> 0 <= b -> 0 <= pair_term a b + pair_term b a.
Proof.
  assert (K : forall a b, 0 <= a <= b -> 0 <= pair_term a b + pair_term b a).
  { clear. intros a b H. pose proof (J_nonneg a ltac:(lra)). pose proof (J_grows a b ltac:(lra)).
    grows (fun x => (E x - 1) * J a - (E a - 1) * J x) (fun x => E x * (x * J a - (E a - 1))) a b.
    - intros x ?. apply Rmult_le_pos; [left; apply E_pos|]. pose proof (g_le_1 a). unfold g in *. nra.
    - set (u := (E a - 1) * J b). set (v := (E b - 1) * J a).
      replace (_ + _) with (u * (J a + J b) + (v - u) * (2 * J b - J a)) by (unfold pair_term, u, v; ring).
      pose proof (E_ge_1 a). apply Rplus_le_le_0_compat; apply Rmult_le_pos; unfold u, v; nra. }
  intros. destruct (Rle_dec a b); [|rewrite Rplus_comm]; apply K; lra.
Qed.

Lemma balance (n : nat) (y p : vector) : 0 < n -> (forall i, 0 <= y i) ->
  (forall i, p i = normalise n (fun i => J (y i)) (uniform n) i) ->
  0 <= Σ_(i < n) (E (y i) - 1) * (2 * p i - dot n p p).
Proof.
  intros N Y. unfold normalise. destruct Req_EM_T as [|NZ]; intros P.
  - apply sum_nonneg. intros i _. pose proof (E_ge_1 (y i)). apply Rmult_le_pos; [lra|].
    unfold dot. rewrite (sum_ext _ _ (fun _ => 1 / n * (1 / n))) by (intros; now rewrite P).
    rewrite sum_const, P. unfold uniform. replace (_ - _) with (1 / n) by (field; lra).
    apply div_nonneg; lra.
  - set (Theta := sum n _) in *.
    rewrite (sum_ext _ _ (fun i => (/ Theta) ^ 2 * (Σ_(j < n) pair_term (y i) (y j)))).
    + rewrite sum_scale. apply Rmult_le_pos; [apply pow2_ge_0|].
      assert (K : 0 <= Σ_(i < n) (Σ_(j < n) pair_term (y i) (y j) + Σ_(j < n) pair_term (y j) (y i))).
      { apply sum_nonneg. intros. rewrite <- sum_plus. apply sum_nonneg. auto using pair_nonneg. }
      rewrite sum_plus, (sum_swap n n (fun i j => pair_term (y j) (y i))) in K. lra.
    + intros i _. unfold pair_term, dot. rewrite sum_scale, sum_minus, sum_scale. fold Theta.
      rewrite (sum_ext _ _ (fun j => (/ Theta) ^ 2 * (J (y j) * J (y j)))) by (intros; rewrite P; now field).
      rewrite sum_scale, P. now field.
Qed.

(** A formula for phi_t. It also bounds - phi_xx / 2, and unlike phi_xx it is continuous. *)
Definition time_slope t x := E (scaled t x) / (2 * sqrt t).

(** The drift, with that bound in place of phi_xx. *)
Definition least_drift d n Sigma t (x : vector) := Σ_(i < n)
  time_slope t (x i / d) * (1 - form n Sigma (fun j => e i j - continuous_player d n t x j) / d ^ 2).

Lemma independent_drift (n : nat) t x : 0 < n -> 0 < t ->
  (2 - n) / (2 * sqrt t) <= least_drift 1 n e t x.
Proof.
  intros N T. destruct (continuous_simplex 1 n t x Rlt_0_1 N T) as [P S].
  pose proof (balance n (fun i => scaled t (x i / 1)) _ N (fun i => scaled_nonneg _ _ T)
    (fun i => continuous_player_is 1 n t x i Rlt_0_1 T)) as Balance.
  unfold least_drift. set (p := continuous_player 1 n t x) in *.
  assert (Norm : dot n p p <= 1).
  { rewrite <- S. apply sum_le. intros i Hi. generalize (P i Hi) (term_le_sum n p P i Hi). nra. }
  pose proof (sqrt_lt_R0 t T).
  rewrite (sum_ext _ _ (fun i =>
    ((E (scaled t (x i / 1)) - 1) * (2 * p i - dot n p p) + (2 * p i - dot n p p)) * / (2 * sqrt t))).
  - rewrite sum_scale_r, sum_plus, sum_minus, sum_scale, sum_const, S.
    apply Rmult_le_compat_r; [left; apply Rinv_0_lt_compat|]; nra.
  - intros i Hi. rewrite form_identity by auto. unfold time_slope. field. lra.
Qed.

Theorem Lemma_5_1_holds : Lemma_5_1.
Proof.
  intros n t x N T. split; [|now apply continuous_simplex; [lra| |]].
  apply Rle_ge. eapply Rle_trans; [now apply (independent_drift n t x)|].
  apply sum_le. intros i Hi.
  pose proof (form_nonneg n e (fun j => e i j - continuous_player 1 n t x j) (identity_correlation n)).
  pose proof (phi_xx_between t (x i / 1) T).
  replace (time_slope t (x i / 1)) with (phi_t t (x i / 1)) by now apply phi_t_is.
  unfold form in *. nra.
Qed.

(** Lemma 5.1 integrates to the premise, and the conclusion is that of Theorem 5.2. *)
Lemma independent_regret (n : nat) t (x : vector) :
  0 < t -> (2 - n) * sqrt t <= Σ_(i < n) phi t (x i) -> all i < n,
  x i <= lambda (3 * n - 1) * sqrt t <= sqrt (2 * t * ln n) + 6 * sqrt t /\
  (2 <= n -> x i <= lambda (2 * n - 3) * sqrt t).
Proof.
  intros T Pot i Hi. pose proof (below_n i n Hi) as N.
  pose proof (sqrt_lt_R0 t T).
  assert (K : forall a, 0 <= a -> 2 * n - 3 <= a -> x i <= lambda a * sqrt t).
  { intros. apply (potential_to_regret n (fun _ => 1) x t _ 1); intros; try lra.
    - eapply Rle_trans; [|apply (term_le_sum n _) with (i := i); auto]; intros; cbv beta; destruct Rle_dec; lra.
    - rewrite sum_const, sum_scale. nra. }
  split; [split|]; intros; try (apply K; lra).
  replace (2 * t * ln n) with (t * (2 * ln n)) by ring. rewrite sqrt_mult_alt by lra.
  pose proof (lambda_3n n N). nra.
Qed.
