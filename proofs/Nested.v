(** The general theorem of nested Hedge. *)
From Experts Require Export SoftMax.

Lemma guarantees_by (n : nat) prior s bound : simplex n prior ->
  (forall g T eps q, in_range n g -> (1 <= T)%nat ->
     reach n prior (nested_regret n prior s g T) eps q -> q <= bound T eps) -> guarantees n prior s bound.
Proof.
  intros P H g T eps G Tp x. split; intros; apply (H g); auto. now apply uniform_reach.
Qed.

Section General.
Variables (n : nat) (prior : vector) (s : schedule).
Hypotheses (P : simplex n prior) (A : admissible s).
Notation K := (learners s).

Lemma shares : all k < K, 0 <= share s k.
Proof. intros. now apply A. Qed.

Lemma master_pos t : (1 <= t)%nat -> 0 < master_rate s t.
Proof. intros T. destruct A as (_ & _ & H). destruct (H t T). lra. Qed.

Lemma rates t : (1 <= t)%nat -> all k < K, 0 < master_rate s t <= rate s k t.
Proof. intros T k I. split; [now apply master_pos|]. now apply A. Qed.

Lemma trust_nonneg t x : all k < K, 0 <= trust n prior s t x k.
Proof. intros k I. apply Rmult_le_pos; [now apply shares|left; apply exp_pos]. Qed.

Lemma trust_pos t x : 0 < sum K (trust n prior s t x).
Proof. apply weighted_pos; [apply shares|apply A|intros; apply exp_pos]. Qed.

Lemma player_mean t x f : Σ_(i < n) nested_player n prior s t x i * f i =
  (Σ_(k < K) trust n prior s t x k * (Σ_(i < n) hedge n prior (rate s k t) x i * f i)) / sum K (trust n prior s t x).
Proof.
  unfold nested_player. erewrite sum_ext by (intros; symmetry; apply sum_scale_r). cbv beta.
  rewrite sum_swap. unfold Rdiv. rewrite <- sum_scale_r. apply sum_ext. intros.
  rewrite <- sum_scale, <- sum_scale_r. apply sum_ext. intros. ring.
Qed.

Lemma nested_simplex t x : simplex n (nested_player n prior s t x).
Proof.
  pose proof (trust_pos t x). split.
  - intros i I. apply sum_nonneg. intros k ?. apply Rmult_le_pos; [|now apply hedge_simplex].
    apply div_nonneg; auto using trust_nonneg.
  - rewrite (sum_ext _ _ (fun i => nested_player n prior s t x i * 1)), player_mean by (intros; ring).
    rewrite (sum_ext K _ (trust n prior s t x)); [field; lra|]. intros.
    rewrite sum_scale_r, (proj2 (hedge_simplex _ _ _ _ P)). ring.
Qed.

Definition potential t x :=
  Σ_(k < K) share s k * exp (master_rate s t * (soft_max n prior (rate s k t) x - cost s k t)).

(** The master pays no variance term of its own. *)
Lemma one_step t x g : (1 <= t)%nat -> (all i < n, -1 <= g i <= 1) ->
  potential t (fun i => x i + (g i - dot n (nested_player n prior s t x) g)) <= sum K (trust n prior s t x).
Proof.
  intros T G. set (m := dot n _ g). set (theta := master_rate s t). pose proof (trust_pos t x) as Z.
  apply Rle_trans with (Σ_(k < K) trust n prior s t x k * tilted n (hedge n prior (rate s k t) x) theta g *
                                  exp (- (theta * m + theta ^ 2 / 2))).
  - apply sum_le. intros k I. pose proof (rates t T k I) as Rt. fold theta in Rt.
    pose proof (hedge_simplex n prior (rate s k t) x P) as H.
    rewrite (soft_max_step P), <- (exp_ln _ (tilted_pos n _ theta g H)) by lra. unfold trust.
    rewrite !Rmult_assoc, <- !exp_plus. apply Rmult_le_compat_l; [now apply shares|]. apply exp_le.
    pose proof (two_rates n _ g H G theta _ Rt). fold theta.
    assert (C : rate s k t / 2 <= cost s k t - cost s k (pred t)) by now apply A.
    apply (Rmult_le_compat_l theta) in C; lra.
  - rewrite sum_scale_r, exp_Ropp. apply Rle_div_l; [apply exp_pos|]. rewrite Rmult_comm.
    apply Rle_div_l; auto. pose proof (hoeffding n _ g (nested_simplex t x) G theta) as H.
    unfold tilted in H. now rewrite player_mean in H.
Qed.

Lemma cooled t x : (1 <= t)%nat -> potential t x <= 1 -> sum K (trust n prior s (S t) x) <= 1.
Proof.
  intros T H. destruct A as (_ & W & Rt). destruct (Rt t T) as [Th Rk].
  apply (cooling _ _ _ (master_rate s (S t) / master_rate s t)) in H;
    [|apply shares|lra|split; [apply div_nonneg|apply Rle_div_l]; lra].
  eapply Rle_trans, H. apply sum_le. intros k I. apply Rmult_le_compat_l; [now apply shares|].
  apply exp_le. rewrite <- Rmult_assoc. replace (_ / _ * master_rate s t) with (master_rate s (S t)) by (field; lra).
  apply Rmult_le_compat_l; [lra|]. apply Rplus_le_compat_r, soft_max_le; auto.
  pose proof (rates (S t) ltac:(lia) k I). specialize (Rk k I). lra.
Qed.

Lemma invariant g t : in_range n g -> potential (S t) (nested_regret n prior s g (S t)) <= 1.
Proof.
  intros G. induction t; (eapply Rle_trans; [apply one_step; [lia|apply G]|]); [|apply cooled; auto; lia].
  apply Rle_trans with (sum K (share s)); [|apply A]. apply sum_le. intros k I. unfold trust, soft_max.
  rewrite tilted_flat, ln_1 by (auto; intros; simpl; ring). rewrite <- (Rmult_1_r (share s k)) at 2.
  apply Rmult_le_compat_l; [now apply shares|]. rewrite <- exp_0. apply exp_le. simpl.
  pose proof (master_pos 1 (le_n 1)). assert (0 <= cost s k 0%nat) by now apply A. unfold Rdiv. nra.
Qed.

Lemma within_full_bound g T eps q : in_range n g -> (1 <= T)%nat ->
  reach n prior (nested_regret n prior s g T) eps q -> q <= full_bound s T eps.
Proof.
  intros G Tp Q. pose proof (master_pos T Tp). unfold full_bound. set (Z := sum _ _).
  assert (Zp : 0 < Z) by (apply weighted_pos; [apply shares|apply A|intros; apply exp_pos]).
  assert (L : Z * exp (master_rate s T * q) <= 1).
  { destruct T; [lia|]. eapply Rle_trans, (invariant g T G). unfold Z. rewrite <- sum_scale_r.
    apply sum_le. intros k I. rewrite Rmult_assoc, <- exp_plus.
    apply Rmult_le_compat_l; [now apply shares|]. apply exp_le. pose proof (rates _ Tp k I).
    apply (soft_max_above P (rate s k (S T))) in Q; [|lra]. apply (Rmult_le_compat_l (master_rate s (S T))) in Q; lra. }
  rewrite <- (exp_ln _ Zp), <- exp_plus in L. pose proof (exp_ineq1_le (ln Z + master_rate s T * q)).
  replace (- _ * ln Z) with (- ln Z / master_rate s T) by (field; lra). apply Rle_div_r; lra.
Qed.

Lemma full_bound_le t eps : (1 <= t)%nat -> all k < K, 0 < share s k -> full_bound s t eps <=
  ln (1 / eps) / rate s k t + cost s k t + ln (1 / share s k) / master_rate s t.
Proof.
  intros T k I W. pose proof (master_pos t T). unfold full_bound. set (Z := sum _ _).
  set (a := _ + cost s k t). assert (L : ln (share s k * exp (- master_rate s t * a)) <= ln Z).
  { apply ln_mono. split; [auto using Rmult_lt_0_compat, exp_pos|]. unfold Z.
    apply (term_le_sum K (fun k => share s k * exp (- master_rate s t * (ln (1 / eps) / rate s k t + cost s k t)))); auto.
    intros. apply Rmult_le_pos; [now apply shares|left; apply exp_pos]. }
  rewrite ln_mult, ln_exp in L by auto using exp_pos. rewrite ln_recip by auto.
  apply Rmult_le_reg_r with (master_rate s t); auto. field_simplify; lra.
Qed.

(** By [top_mass], it is enough to cover L up to [most]. *)
Lemma by_one_learner most (bound : nat -> R -> R) : 0 <= most -> (all i < n, exp (- most) <= prior i) ->
  (forall T eps L, (1 <= T)%nat -> 0 <= L <= most -> L <= ln (1 / eps) -> exists k, (k < K)%nat /\ 0 < share s k /\
     L / rate s k T + cost s k T + ln (1 / share s k) / master_rate s T <= bound T eps) ->
  guarantees n prior s bound.
Proof.
  intros M Least H. apply guarantees_by; auto. intros g T eps q G Tp Reach.
  destruct (top_mass P _ _ _ _ Least Reach) as (mass & Mass & Range & Le).
  destruct (H T eps _ Tp Range Le) as (k & I & W & Bd).
  eapply Rle_trans, Bd. eapply Rle_trans; [|now apply full_bound_le]. now apply (within_full_bound g).
Qed.
End General.

Theorem Nested_general_holds : Nested_general.
Proof.
  intros n prior s P A. split; [apply guarantees_by; eauto using within_full_bound|].
  split; intros; [now apply nested_simplex|now apply full_bound_le].
Qed.

Theorem Nested_hypotheses_can_be_met_holds : Nested_hypotheses_can_be_met.
Proof.
  intros n prior P. split.
  - destruct (positive_prior n prior P) as (N & N1 & H). destruct (unbounded (ln N)) as [J ?], (unbounded (sqrt (2 * ln N) + 1)) as [top ?].
    exists N, (S J), top. repeat split; auto; try lia; try lra.
    eapply Rle_trans, (least_prior n prior N); auto; [|lra]. apply exp_le. rewrite S_INR. pose proof (pos_INR J). nra.
  - intros x i I. split; auto.
    eapply Rle_trans, (term_le_sum n _) with (2 := I); cbv beta; intros; destruct Rle_dec; auto using Rlt_le; lra.
Qed.
