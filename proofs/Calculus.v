(** Inequalities from the sign of a derivative. *)
From Experts Require Export Sums.

Lemma mean_value f f' a b : a < b -> (forall x, a <= x <= b -> is_derive f x (f' x)) ->
  exists c, f b - f a = f' c * (b - a) /\ a < c < b.
Proof. intros ? H. apply MVT_cor2; auto. intros. now apply is_derive_Reals, H. Qed.

Lemma rises (f f' : R -> R) a b : a <= b -> (forall x, a <= x <= b -> is_derive f x (f' x)) ->
  (forall x, a < x < b -> 0 <= f' x) -> f a <= f b.
Proof.
  intros [L| ->] D P; [|lra]. destruct (mean_value f f' a b L D) as (c & ? & C).
  specialize (P c C). nra.
Qed.

Lemma rises_strictly (f f' : R -> R) a b : a < b -> (forall x, is_derive f x (f' x)) ->
  (forall x, a < x < b -> 0 < f' x) -> f a < f b.
Proof.
  intros L D P. destruct (mean_value f f' a b L) as (c & ? & C); auto. specialize (P c C). nra.
Qed.

Lemma least_at (f f' : R -> R) m y : (forall x, is_derive f x (f' x)) ->
  (forall x, m < x < y -> 0 <= f' x) -> (forall x, y < x < m -> f' x <= 0) -> f m <= f y.
Proof.
  intros D P N. destruct (Rle_lt_dec m y) as [|L]; [apply (rises f f'); auto|].
  destruct (mean_value f f' y m L) as (c & ? & C); auto. specialize (N c C). nra.
Qed.

Lemma least_at_0 (f f' f'' : R -> R) y : (forall x, is_derive f x (f' x)) ->
  (forall x, is_derive f' x (f'' x)) -> f' 0 = 0 -> (forall x, 0 <= f'' x) -> f 0 <= f y.
Proof.
  intros D D' Z P. apply (least_at f f'); auto; intros; rewrite <- Z;
    apply (rises f' f''); auto; lra.
Qed.

(** Leaves an equation between reals, which [field] accepts. *)
Ltac as_reals := match goal with |- ?a = ?b => change (@eq R a b) end.
Ltac conjuncts := repeat match goal with |- _ /\ _ => split end.
Ltac derive := intros; auto_derive; try as_reals.

Lemma derive_eq (f : R -> R) x (d d' : R) : is_derive f x d -> d = d' -> is_derive f x d'.
Proof. now intros ? <-. Qed.

Lemma derive_near (f g : R -> R) x (d r : R) : 0 < r ->
  (forall y, x - r < y < x + r -> g y = f y) -> is_derive g x d -> is_derive f x d.
Proof.
  intros P H. apply is_derive_ext_loc. exists (mkposreal r P). intros y Y. apply H.
  change (Rabs (y - x) < r) in Y. apply Rabs_def2 in Y. lra.
Qed.

Lemma derive_cut (f f' : R -> R) x : (forall x, is_derive f x (f' x)) -> f' 0 = 0 ->
  is_derive (fun y => f (Rmax y 0)) x (f' (Rmax x 0)).
Proof.
  intros D Z. destruct (Rtotal_order x 0) as [|[->|]].
  - rewrite Rmax_right, Z by lra. apply (derive_near _ (fun _ => f 0) _ _ (- x)); [lra| |now derive].
    intros. now rewrite Rmax_right by lra.
  - rewrite Rmax_right, Z by lra. specialize (D 0). rewrite Z in D.
    apply is_derive_Reals. apply is_derive_Reals in D. intros eps P. destruct (D eps P) as [d H].
    exists d. intros h ? ?. rewrite (Rmax_right 0) by lra. unfold Rmax. destruct Rle_dec; auto.
    replace (_ - 0) with 0 by now field. now rewrite Rabs_R0.
  - rewrite Rmax_left by lra. apply (derive_near _ f _ _ x); auto.
    intros. now rewrite Rmax_left by lra.
Qed.

Lemma derive_sum n (f : nat -> R -> R) (f' : vector) x :
  (all i < n, is_derive (f i) x (f' i)) -> is_derive (fun y => Σ_(i < n) f i y) x (sum n f').
Proof. induction n; intros H; simpl; [now derive|]. apply (is_derive_plus _ (f n)); auto. Qed.

Lemma derive_integral (f : R -> R) x :
  (forall y, ex_derive f y) -> is_derive (fun y => RInt f 0 y) x (f x).
Proof.
  intros H. assert (C : forall y, continuous f y) by (intros; apply (ex_derive_continuous f), H).
  apply (is_derive_RInt f _ 0); auto. apply filter_forall. intros.
  apply (RInt_correct f), ex_RInt_continuous. auto.
Qed.

Lemma exp_le a b : a <= b -> exp a <= exp b.
Proof. intros [H| ->]; [apply exp_increasing in H|]; lra. Qed.

Lemma ln_nonneg a : 1 <= a -> 0 <= ln a.
Proof. intros. rewrite <- ln_1. apply ln_le; lra. Qed.

(** Replaces sqrt t by a positive s, and t by s^2. *)
Lemma as_square t : 0 < t -> exists s, 0 < s /\ sqrt t = s /\ t = s ^ 2.
Proof. intros. exists (sqrt t). rewrite pow2_sqrt by lra. auto using sqrt_lt_R0. Qed.

Lemma sqrt_is a s : 0 <= s -> a = s ^ 2 -> sqrt a = s.
Proof. intros ? ->. now apply sqrt_pow2. Qed.

Lemma cosh_bound u : exp u + exp (- u) <= 2 * exp (u ^ 2 / 2).
Proof.
  pose (k x := x * (exp x + exp (- x)) - (exp x - exp (- x))).
  assert (K : forall a b, a <= b -> k a <= k b).
  { intros. apply (rises k (fun x => x * (exp x - exp (- x)))); auto; [unfold k; derive; auto; ring|].
    intros x _. destruct (Rle_dec 0 x);
      [pose proof (exp_le (- x) x ltac:(lra))|pose proof (exp_le x (- x) ltac:(lra))]; nra. }
  assert (Z : k 0 = 0) by (unfold k; rewrite Ropp_0; ring).
  pose (f x := - (exp x + exp (- x)) / exp (x ^ 2 / 2)).
  assert (H : f 0 <= f u).
  { apply (least_at f (fun x => k x * / exp (x ^ 2 / 2))); intros x;
      pose proof (exp_pos (x ^ 2 / 2)) as P; pose proof (Rinv_0_lt_compat _ P).
    - unfold f, k. auto_derive; simpl in *; unfold Rdiv in *; [lra|]. field. lra.
    - pose proof (K 0 x). nra.
    - pose proof (K x 0). nra. }
  unfold f in H. replace (0 ^ 2 / 2) with 0 in H by field. rewrite Ropp_0, exp_0 in H.
  apply Rle_div_r in H; [lra|apply exp_pos].
Qed.

Lemma close_to_supremum (A : R -> Prop) s d : is_lub A s -> 0 < d -> exists x, A x /\ s - d < x.
Proof.
  intros [_ Least] D. apply Classical_Prop.NNPP. intros None. enough (s <= s - d) by lra.
  apply Least. intros x ?. apply Rnot_lt_le. intro. apply None. now exists x.
Qed.

Lemma exp_multiple (k : nat) x : exp (k * x) = exp x ^ k.
Proof. induction k; [simpl; now rewrite Rmult_0_l, exp_0|]. rewrite S_INR, Rmult_plus_distr_r, exp_plus, IHk, Rmult_1_l. simpl. ring. Qed.

Lemma ln_2_above : 2 / 3 <= ln 2.
Proof.
  enough (K : ln 1 + 4 / (1 + 1) <= ln 2 + 4 / (2 + 1)) by (rewrite ln_1 in K; lra).
  apply (rises (fun x => ln x + 4 / (x + 1)) (fun x => (x - 1) ^ 2 / (x * (x + 1) ^ 2))); [lra| |].
  - derive; [repeat split; lra|field; lra].
  - intros. apply div_nonneg; nra.
Qed.

Lemma fixed_derive (c h : R) : is_derive (fun _ : R => c) h 0.
Proof. now derive. Qed.

Lemma round_root (t : nat) : (1 <= t)%nat -> 0 < sqrt t /\ 0 <= sqrt (pred t) <= sqrt t /\ sqrt t ^ 2 - sqrt (pred t) ^ 2 = 1.
Proof.
  intros. destruct t; [lia|]. simpl pred. pose proof (pos_INR t). rewrite S_INR, !pow2_sqrt by lra.
  repeat split; [apply sqrt_lt_R0|apply sqrt_pos|apply sqrt_le_1_alt|]; lra.
Qed.

Lemma falling b (t : nat) : 0 < b -> (1 <= t)%nat -> 0 < b / sqrt (S t) <= b / sqrt t.
Proof.
  intros ? T. destruct (round_root t T), (round_root (S t)) as (? & ? & _); [lia|]. simpl pred in *.
  split; [now apply Rdiv_lt_0_compat|]. apply Rmult_le_compat_l, Rinv_le_contravar; lra.
Qed.

Lemma unbounded x : exists k : nat, x < k.
Proof.
  exists (Z.abs_nat (up x)). rewrite INR_IZR_INZ. eapply Rlt_le_trans; [apply archimed|apply IZR_le; lia].
Qed.
