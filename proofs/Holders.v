(** Learners that hold their rate meet the general theorem's hypotheses. *)
From Experts Require Export Nested.

Definition proper h := 0 <= portion h /\ 1 <= stagger h /\ 1 <= held_to h <= period h /\ 1 < period h.

Lemma power_pos a x : 0 < Rpower a x.
Proof. apply exp_pos. Qed.

Lemma ln_pos a : 1 < a -> 0 < ln a.
Proof. intros. rewrite <- ln_1. apply ln_increasing; lra. Qed.

Lemma phase_is h (t : nat) v z : 1 <= v < period h -> stagger h * sqrt t = v * Rpower (period h) (IZR z) -> phase h t = v.
Proof.
  intros Hv H. unfold phase. rewrite H. pose proof (power_pos (period h) (IZR z)). pose proof (ln_pos (period h) ltac:(lra)).
  rewrite (Raux.Zfloor_imp z); [field; lra|]. rewrite ln_mult, ln_Rpower, plus_IZR by lra.
  pose proof (ln_nonneg v). pose proof (ln_increasing v (period h)). split; [apply Rle_div_r|apply Rlt_div_l]; lra.
Qed.

Lemma phase_spec h (t : nat) : proper h -> (1 <= t)%nat ->
  1 <= phase h t < period h /\ exists z, stagger h * sqrt t = phase h t * Rpower (period h) (IZR z).
Proof.
  intros (_ & ? & _ & Rho) T. destruct (round_root t T) as [? _]. unfold phase. set (y := stagger h * _).
  assert (Y : 0 < y) by (unfold y; nra). pose proof (ln_pos _ Rho).
  pose proof (Raux.Zfloor_lb (ln y / ln (period h))) as L. pose proof (Raux.Zfloor_ub (ln y / ln (period h))) as U.
  set (z := Raux.Zfloor _) in *. pose proof (power_pos (period h) (IZR z)).
  apply Rle_div_r in L; auto. apply Rlt_div_l in U; auto. split; [split|exists z; field; lra].
  - apply Rle_div_r; auto. rewrite Rmult_1_l, <- (exp_ln y) by auto. now apply exp_le.
  - apply Rlt_div_l; auto. apply ln_lt_inv; [auto|nra|]. rewrite ln_mult, ln_Rpower; lra.
Qed.

(** With d = sqrt t / v, the next round has the same d, or one at least rho times as large. *)
Lemma spacing h (t : nat) : proper h -> (1 <= t)%nat -> exists d d', 0 < d /\ 0 < d' /\
  sqrt t = phase h t * d /\ sqrt (S t) = phase h (S t) * d' /\ (d' = d \/ period h * d <= d').
Proof.
  intros H T. destruct (phase_spec h t H T) as (? & z & Hz), (phase_spec h (S t) H) as (? & z' & Hz'); [lia|].
  destruct H as (_ & C & _ & Rho), (round_root (S t)) as (_ & Rt & _); [lia|]. simpl pred in Rt.
  set (D := fun z => Rpower (period h) (IZR z) / stagger h).
  assert (Dp : forall z, 0 < D z) by (intros; apply Rdiv_lt_0_compat; [apply power_pos|lra]).
  assert (Step : forall a b, (a < b)%Z -> period h * D a <= D b).
  { intros a b ?. unfold D, Rdiv. rewrite <- Rmult_assoc. apply Rmult_le_compat_r; [left; apply Rinv_0_lt_compat; lra|].
    rewrite <- (Rpower_1 (period h)) at 1 by lra. rewrite <- Rpower_plus, <- plus_IZR. apply Rle_Rpower, IZR_le; [lra|lia]. }
  assert (E1 : sqrt t = phase h t * D z) by (unfold D, Rdiv; rewrite <- Rmult_assoc, <- Hz; field; lra).
  assert (E2 : sqrt (S t) = phase h (S t) * D z') by (unfold D, Rdiv; rewrite <- Rmult_assoc, <- Hz'; field; lra).
  exists (D z), (D z'). repeat split; auto. destruct (Z.lt_trichotomy z z') as [|[->|L]]; auto.
  apply Step in L. pose proof (Dp z). pose proof (Dp z'). exfalso. nra.
Qed.

Section Holder.
Variables (b : R) (h : holder).
Hypotheses (Bp : 0 < b) (H : proper h).
Let kappa := (held_to h - 1) ^ 2 / (period h - 1).

Lemma kappa_is : 0 <= kappa /\ (held_to h - 1) ^ 2 + kappa = period h * kappa.
Proof. destruct H as (_ & _ & _ & ?). split; [apply div_nonneg; [apply pow2_ge_0|lra]|unfold kappa; field; lra]. Qed.

Lemma cost_is (t : nat) d : (1 <= t)%nat -> sqrt t = phase h t * d ->
  holder_cost b h t = b * (d * (phase h t + ((Rmin (phase h t) (held_to h) - 1) ^ 2 + kappa) / 2)).
Proof.
  intros T D. destruct (phase_spec h t H T) as [? _]. destruct t; [lia|]. unfold holder_cost. fold kappa. rewrite D. field. lra.
Qed.

Lemma rate_is (t : nat) d : (1 <= t)%nat -> 0 < d -> sqrt t = phase h t * d ->
  holder_rate b h t = b * / (when held_to h <= phase h t then sqrt t else d).
Proof.
  intros T ? D. destruct (phase_spec h t H T) as [? _]. unfold holder_rate. rewrite D. destruct Rle_dec; field; lra.
Qed.

Lemma rate_falls (t : nat) : (1 <= t)%nat -> holder_rate b h (S t) <= holder_rate b h t.
Proof.
  intros T. destruct (spacing h t H T) as (d & d' & ? & ? & D & D' & C).
  destruct (phase_spec h t H T) as [? _], (phase_spec h (S t) H) as [? _], (round_root (S t)) as (_ & Rt & _); try lia.
  rewrite (rate_is t d), (rate_is (S t) d') by auto. simpl pred in Rt. apply Rmult_le_compat_l; [lra|].
  apply Rinv_le_contravar; [destruct Rle_dec; nra|]. destruct C as [->|]; do 2 destruct Rle_dec; nra.
Qed.

(** The cost before this round, in this round's units: u is its phase, and e its excess over 1. *)
Lemma cost_before (t : nat) : (1 <= t)%nat -> exists d u e, 0 < d /\ sqrt t = phase h t * d /\ sqrt (pred t) = u * d /\
  holder_cost b h (pred t) <= b * (d * (u + (e ^ 2 + kappa) / 2)) /\
  0 <= e <= held_to h - 1 /\ e ^ 2 <= (u - 1) ^ 2.
Proof.
  intros T. destruct kappa_is as [Kp Ke]. pose proof H as (_ & _ & Hv & _). destruct t as [|[|t]]; [lia|..]; simpl pred.
  - destruct (spacing h 1 H T) as (d & _ & ? & _ & ? & _). exists d, 0, 0. repeat split; auto; try lra.
    + simpl. rewrite sqrt_0. ring.
    + apply Rmult_le_pos; nra.
  - destruct (spacing h (S t) H) as (d & d' & ? & ? & D & D' & C); [lia|]. destruct (phase_spec h (S t) H) as [? _]; [lia|].
    rewrite (cost_is (S t) d) by (auto; lia). set (v := phase h (S t)) in *.
    assert (M : 1 <= Rmin v (held_to h) <= held_to h /\ Rmin v (held_to h) <= v) by (unfold Rmin; destruct Rle_dec; lra).
    set (m := Rmin _ _) in *. destruct C as [->|].
    + exists d, v, (m - 1). repeat split; auto; try lra. nra.
    + exists d', (v * d / d'), 0. repeat split; auto; try lra; [rewrite D; field; lra| |pose proof (pow2_ge_0 (v * d / d' - 1)); lra].
      apply Rmult_le_compat_l; [lra|]. replace (d' * _) with (v * d + d' * kappa / 2) by (field; lra).
      assert (Q : (m - 1) ^ 2 + kappa <= period h * kappa) by nra. apply (Rmult_le_compat_l d) in Q; nra.
Qed.

Lemma cost_rises (t : nat) : (1 <= t)%nat -> holder_rate b h t / 2 <= holder_cost b h t - holder_cost b h (pred t).
Proof.
  intros T. destruct (cost_before t T) as (d & u & x & Dp & D & U & C & X & Xu), (phase_spec h t H T) as [? _].
  destruct (round_root t T) as (_ & Rt & One). rewrite (rate_is t d), (cost_is t d) by auto. rewrite D, U in *.
  set (v := phase h t) in *. assert (0 <= u <= v) by (split; nra).
  enough (K : / (when held_to h <= v then v * d else d) <= d * (2 * (v - u) + (Rmin v (held_to h) - 1) ^ 2 - x ^ 2))
    by (apply (Rmult_le_compat_l b) in K; lra).
  rewrite <- (Rmult_1_l (/ _)), <- One at 1. destruct Rle_dec.
  - rewrite Rmin_right by auto. replace (_ * / _) with (d * ((v ^ 2 - u ^ 2) / v)) by (field; lra).
    apply Rmult_le_compat_l; [lra|]. assert ((v ^ 2 - u ^ 2) / v <= 2 * (v - u)) by (apply Rle_div_l; nra). nra.
  - rewrite Rmin_left by lra. replace (_ * / _) with (d * (v ^ 2 - u ^ 2)) by (field; lra). apply Rmult_le_compat_l; lra.
Qed.
End Holder.

Theorem Nested_holders_holds : Nested_holders.
Proof.
  intros b l Bp H W. assert (P : all k < length l, proper (nth k l (Build_holder 0 1 1 2))) by (intros; now apply H, nth_In).
  split; [|split]; auto; cbn [holders learners share master_rate rate cost].
  - intros k I. split; [now apply P|simpl; lra].
  - intros t T. pose proof (falling b t Bp T). split; auto. intros k I. specialize (P k I).
    repeat split; auto using rate_falls, cost_rises. destruct (phase_spec _ t P T) as [? _].
    unfold holder_rate. destruct Rle_dec; nra.
Qed.

(** The bound that comes from a holder in the list, while it holds its rate. *)
Lemma by_a_holder b l h (T : nat) L bound : 0 < b -> (1 <= T)%nat -> In h l -> 0 < portion h ->
  let v := phase h T in let s := holders b l in 1 <= v < held_to h ->
  L / (b * v) + b * (v ^ 2 + 1 + (held_to h - 1) ^ 2 / (period h - 1)) / (2 * v) + ln (1 / portion h) / b <= bound ->
  exists k, (k < learners s)%nat /\ 0 < share s k /\
    L / rate s k T + cost s k T + ln (1 / share s k) / master_rate s T <= bound * sqrt T.
Proof.
  intros ? Tp I ? v s ? Bd. destruct (In_nth l h (Build_holder 0 1 1 2) I) as (k & ? & K), (round_root T Tp) as [? _].
  exists k. cbn [s holders learners share master_rate rate cost]. rewrite K. repeat split; auto.
  eapply Rle_trans, Rmult_le_compat_r, Bd; [|lra]. right. destruct T; [lia|]. unfold holder_rate, holder_cost. fold v.
  rewrite Rmin_left by lra. destruct Rle_dec; [lra|]. generalize ((held_to h - 1) ^ 2 / (period h - 1)). intros. field. lra.
Qed.

Definition portions := fold_right (fun h rest => portion h + rest) 0.

Lemma portions_app l m : portions (l ++ m) = portions l + portions m.
Proof. induction l; simpl; lra. Qed.

Lemma shares_sum b l : sum (length l) (share (holders b l)) = portions l.
Proof.
  simpl. induction l using rev_ind; auto. rewrite app_length, Nat.add_1_r, portions_app, <- IHl. simpl.
  rewrite nth_middle, Rplus_0_r. f_equal. apply sum_ext. intros. now rewrite app_nth1.
Qed.

Lemma equal_portions (f : nat -> holder) w l : (forall k, portion (f k) = w) -> portions (map f l) = length l * w.
Proof. intros H. induction l; [simpl; lra|]. cbn [length]. rewrite S_INR. simpl. rewrite H, IHl. ring. Qed.
