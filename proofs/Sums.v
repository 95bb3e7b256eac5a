(** Finite sums, and weights on the simplex. *)
From Coq Require Export Lra Lia Psatz.
From Experts Require Export Statements.

Lemma sum_le n f g : (all i < n, f i <= g i) -> sum n f <= sum n g.
Proof. induction n; simpl; intros H; [lra|]. apply Rplus_le_compat; auto. Qed.

Lemma sum_ext n f g : (all i < n, f i = g i) -> sum n f = sum n g.
Proof. intros H. apply Rle_antisym; apply sum_le; intros; rewrite H; auto; lra. Qed.

Lemma sum_plus n f g : Σ_(i < n) (f i + g i) = sum n f + sum n g.
Proof. induction n; simpl; lra. Qed.

Lemma sum_minus n f g : Σ_(i < n) (f i - g i) = sum n f - sum n g.
Proof. induction n; simpl; lra. Qed.

Lemma sum_scale n c f : Σ_(i < n) c * f i = c * sum n f.
Proof. induction n; simpl; lra. Qed.

Lemma sum_scale_r n c f : Σ_(i < n) f i * c = sum n f * c.
Proof. induction n; simpl; lra. Qed.

Lemma sum_const (n : nat) c : Σ_(i < n) c = n * c.
Proof. induction n; [simpl; lra|]. rewrite S_INR. simpl sum. lra. Qed.

Lemma sum_nonneg n f : (all i < n, 0 <= f i) -> 0 <= sum n f.
Proof. intros H. apply sum_le in H. rewrite sum_const in H. lra. Qed.

Lemma sum_zero n f : (all i < n, f i = 0) -> sum n f = 0.
Proof. intros H. rewrite (sum_ext _ _ _ H), sum_const. ring. Qed.

Lemma sum_swap n m (f : nat -> vector) : Σ_(i < n) Σ_(j < m) f i j = Σ_(j < m) Σ_(i < n) f i j.
Proof. induction n; simpl; [now rewrite sum_zero|]. now rewrite sum_plus, IHn. Qed.

Lemma sum_product n m f g : Σ_(i < n) Σ_(j < m) f i * g j = sum n f * sum m g.
Proof. rewrite <- sum_scale_r. apply sum_ext; intros. apply sum_scale. Qed.

Lemma e_same i : e i i = 1.
Proof. unfold e. now rewrite Nat.eqb_refl. Qed.

Ltac by_e i j := unfold e; destruct (Nat.eqb_spec i j); try subst.

Lemma sum_e n f : all i < n, Σ_(j < n) e i j * f j = f i.
Proof.
  induction n; intros i Hi; [lia|]. simpl. destruct (Nat.eq_dec i n) as [->|].
  - rewrite e_same, sum_zero; [ring|]. intros j ?. by_e n j; [lia|ring].
  - rewrite IHn by lia. by_e i n; [lia|ring].
Qed.

Lemma term_le_sum n f : (all i < n, 0 <= f i) -> all i < n, f i <= sum n f.
Proof.
  intros H i Hi. rewrite <- (sum_e n f i Hi). apply sum_le. intros j Hj.
  specialize (H j Hj). by_e i j; lra.
Qed.

Lemma terms_zero n f : (all i < n, 0 <= f i) -> sum n f = 0 -> all i < n, f i = 0.
Proof. intros H Z i Hi. pose proof (term_le_sum n f H i Hi). specialize (H i Hi). lra. Qed.

Lemma below_n i n : (i < n)%nat -> 1 <= n.
Proof. intros. apply (le_INR 1). lia. Qed.

Lemma has_first (n : nat) : 0 < n -> (0 < n)%nat.
Proof. apply (INR_lt 0). Qed.

Lemma div_nonneg a b : 0 <= a -> 0 < b -> 0 <= a / b.
Proof. apply Rdiv_le_0_compat. Qed.

Lemma uniform_simplex (n : nat) : 0 < n -> simplex n (uniform n).
Proof.
  split; unfold uniform; [intros; apply div_nonneg; lra|]. rewrite sum_const. field. lra.
Qed.

Lemma normalise_simplex n v o : (all i < n, 0 <= v i) -> simplex n o -> simplex n (normalise n v o).
Proof.
  intros H O. unfold normalise. destruct Req_EM_T; auto. pose proof (sum_nonneg _ _ H). split.
  - intros. apply div_nonneg; auto. lra.
  - unfold Rdiv. rewrite sum_scale_r. now field.
Qed.

Lemma normalise_proportional n v o :
  (all i < n, 0 <= v i) -> all i < n, v i = sum n v * normalise n v o i.
Proof.
  intros H i Hi. unfold normalise. destruct Req_EM_T as [Z|]; [|now field].
  rewrite Z, (terms_zero n v); auto. ring.
Qed.

Lemma normalise_scale n v w o c :
  c <> 0 -> (forall i, v i = c * w i) -> forall i, normalise n v o i = normalise n w o i.
Proof.
  intros C H i. unfold normalise. rewrite (sum_ext n v (fun i => c * w i)), sum_scale by auto.
  do 2 destruct Req_EM_T; auto; try nra. rewrite H. now field.
Qed.

Lemma simplex_ext n p q : (forall i, p i = q i) -> simplex n q -> simplex n p.
Proof. intros H [? ?]. split; [intros; rewrite H; auto|]. now rewrite (sum_ext n p q). Qed.

Lemma excess_sum n p g a : sum n p = 1 -> Σ_(j < n) p j * (a - g j) = a - dot n p g.
Proof.
  intros H. rewrite (sum_ext _ _ (fun j => a * p j - p j * g j)) by (intros; ring).
  rewrite sum_minus, sum_scale, H. unfold dot. ring.
Qed.

Lemma excess_bound n p g a h : simplex n p -> (all j < n, p j = 0 \/ - h <= a - g j <= h) ->
  - h <= a - dot n p g <= h.
Proof.
  intros [P S] H. rewrite <- excess_sum by auto.
  assert (K : forall c, c = Σ_(j < n) p j * c) by (intros; rewrite sum_scale_r, S; ring).
  split; [rewrite (K (- h))|rewrite (K h)]; apply sum_le; intros j Hj;
    specialize (P j Hj); destruct (H j Hj) as [->|]; nra.
Qed.

Lemma excess_cancels n p g : sum n p = 1 -> Σ_(i < n) p i * (g i - dot n p g) = 0.
Proof.
  intros H. rewrite (sum_ext _ _ (fun i => -1 * (p i * (dot n p g - g i)))) by (intros; ring).
  rewrite sum_scale, excess_sum by auto. ring.
Qed.

Lemma dot_excess n (p y : vector) : all i < n, dot n (fun j => e i j - p j) y = y i - dot n p y.
Proof.
  intros i Hi. unfold dot. rewrite <- (sum_e n y i Hi), <- sum_minus. apply sum_ext. intros. ring.
Qed.

Lemma mean_le n p v m : simplex n p -> (all i < n, v i <= m) -> dot n p v <= m.
Proof.
  intros [Pos One] Le. rewrite <- (Rmult_1_l m), <- One, <- sum_scale_r. apply sum_le. intros. apply Rmult_le_compat_l; auto.
Qed.

Lemma some_expert n p : simplex n p -> (0 < n)%nat.
Proof. intros [_ One]. destruct n; [simpl in One; lra|lia]. Qed.
