(** Two schedules of holders: the rule with the constant sqrt 2, and the rule for a known n. *)
From Experts Require Export Holders Multiples.

Lemma whole_above x : 0 <= x -> exists k : nat, x <= k < x + 1.
Proof.
  intros. pose proof (Raux.Zceil_ub x). pose proof (Raux.Zceil_lb x). exists (Z.to_nat (Raux.Zceil x)).
  rewrite INR_IZR_INZ, Z2Nat.id; [lra|apply le_IZR; lra].
Qed.

Lemma whole_below x : 0 <= x -> exists k : nat, k <= x < k + 1.
Proof.
  intros. pose proof (Raux.Zfloor_ub x). pose proof (Raux.Zfloor_lb x). exists (Z.to_nat (Raux.Zfloor x)).
  rewrite INR_IZR_INZ, Z2Nat.id; [lra|now apply Raux.Zfloor_lub].
Qed.

Lemma pairs_count (rho : nat) : (2 <= rho)%nat -> INR (rho * (rho - 1)) = rho * (rho - 1) /\ 2 <= rho.
Proof. intros H. split; [rewrite mult_INR, minus_INR by lia; auto|apply le_INR in H; simpl in H; lra]. Qed.

Lemma root_2_admissible top : (2 <= top)%nat -> admissible (root_2_rule top).
Proof.
  intros Top. apply Nested_holders_holds; [lra|..].
  - intros h I. apply in_flat_map in I as (rho & I & J). apply in_map_iff in J as (c & <- & J).
    apply in_seq in I as [I _], J as [J _]. destruct (pairs_count rho I) as [_ ?]. apply le_INR in J. simpl in J.
    cbn [portion stagger held_to period]. repeat split; try lra. apply div_nonneg, pow_lt; nra.
  - rewrite shares_sum. set (f := fun rho : nat => _).
    assert (K : forall m : nat, portions (flat_map f (seq 2 m)) = 1 - 1 / (m + 1)).
    { induction m; [simpl; lra|]. rewrite seq_S, flat_map_app, portions_app, IHm. cbn [flat_map]. rewrite app_nil_r.
      unfold f. erewrite equal_portions by (intros; cbn [portion]; reflexivity). rewrite seq_length.
      destruct (pairs_count (2 + m)) as [-> _]; [lia|]. rewrite plus_INR, (S_INR m). pose proof (pos_INR m). simpl. field. lra. }
    rewrite K. assert (1 <= (top - 1)%nat) by (apply (le_INR 1); lia).
    assert (0 < 1 / ((top - 1)%nat + 1) < 1) by (split; [apply Rdiv_lt_0_compat|apply Rlt_div_l]; lra). lra.
Qed.

(** Some holder of each period is in the last unit of its phase. *)
Lemma late_phase w (rho T : nat) : (2 <= rho)%nat -> (1 <= T)%nat -> exists c : nat,
  (1 <= c <= rho * (rho - 1))%nat /\ rho - 1 <= phase (Build_holder w c rho rho) T < rho.
Proof.
  intros Rho Tp. destruct (pairs_count rho Rho) as [Count ?].
  destruct (phase_spec (Build_holder 0 1 rho rho) T) as (Hv & z & Hz); auto; [unfold proper; simpl; lra|].
  cbn [stagger period] in *. set (v := phase _ T) in *.
  destruct (whole_above (rho * (rho - 1) / v)) as (c & L & U); [apply div_nonneg; nra|].
  apply Rle_div_l in L; [|lra]. assert (U' : c - 1 < rho * (rho - 1) / v) by lra. apply Rlt_div_r in U'; [|lra].
  assert (1 <= c)%nat by (destruct c; [simpl in L; nra|lia]). assert (1 <= c) by now apply (le_INR 1).
  assert (Range : rho - 1 <= c * v / rho < rho) by (split; [apply Rle_div_r|apply Rlt_div_l]; lra).
  exists c. split.
  - split; auto. apply Nat.lt_succ_r, INR_lt. rewrite S_INR, Count. nra.
  - rewrite (phase_is _ T (c * v / rho) (z + 1)); cbn [stagger period]; auto; [lra|].
    rewrite plus_IZR, Rpower_plus, Rpower_1, <- (Rmult_1_l (sqrt T)), Hz by lra. field. lra.
Qed.

Theorem Nested_root_2_holds : Nested_root_2.
Proof.
  intros n prior N top P N1 Least Top. pose proof (sqrt_pos (2 * ln N)).
  assert (A : admissible (root_2_rule top)) by (apply root_2_admissible, (INR_lt 1); simpl; lra).
  split; auto. apply by_one_learner with (most := ln N); auto using ln_nonneg; [apply least_prior; auto; lra|].
  intros T eps L Tp ? ?. cbv zeta. pose proof (sqrt_le_1_alt (2 * L) (2 * ln N) ltac:(lra)).
  pose proof (sqrt_le_1_alt (2 * L) (2 * ln (1 / eps)) ltac:(lra)). set (s' := sqrt (2 * ln (1 / eps))) in *.
  destruct (root (2 * L)) as (s & Sp & Hs & ?); [lra|]. rewrite Hs in *. destruct (whole_below s Sp) as (f & ?).
  pose proof (pos_INR f). remember (2 + f)%nat as rho. assert (Rho : INR rho = 2 + f) by (subst; now rewrite plus_INR).
  set (w := 1 / (rho * (rho - 1)) ^ 2). destruct (late_phase w rho T) as (c & ? & Hv); auto; [lia|].
  assert (0 < rho * (rho - 1)) by nra.
  apply by_a_holder with (h := Build_holder w c rho rho); cbn [portion held_to period]; auto; try lra.
  - apply in_flat_map. exists rho. split; [|apply in_map_iff; exists c; split; auto; apply in_seq; lia].
    assert (rho < S top)%nat by (apply INR_lt; rewrite S_INR; lra). apply in_seq. lia.
  - apply Rdiv_lt_0_compat, pow_lt; lra.
  - set (v := phase _ T) in *. replace (1 / w) with ((rho * (rho - 1)) ^ 2) by (unfold w; field; lra).
    rewrite ln_pow, ln_mult by lra. replace (1 * _ / (2 * v)) with (v / 2 + rho / (2 * v)) by (field; lra).
    assert (L / (1 * v) <= s / 2) by (apply Rle_div_l; nra). assert (rho / (2 * v) <= 1) by (apply Rle_div_l; lra).
    pose proof (ln_mono rho (s' + 2)). pose proof (ln_mono (rho - 1) (s' + 2)). simpl INR. lra.
Qed.

Section Tuned.
Variable m : nat.
Hypothesis M : (2 <= m)%nat.
Notation r := (tuned_ratio m).

Lemma ratio_facts : 2 <= m /\ 1 < r <= m + 2 /\ ln (m + 2) = m * ln r.
Proof.
  destruct (pairs_count m M) as [_ ?]. unfold tuned_ratio. repeat split; auto.
  - rewrite <- (Rpower_O (m + 2)) at 1 by lra. apply Rpower_lt, Rdiv_lt_0_compat; lra.
  - rewrite <- (Rpower_1 (m + 2)) at 2 by lra. apply Rle_Rpower, Rle_div_l; lra.
  - rewrite ln_Rpower. field. lra.
Qed.

Lemma staggered w (T : nat) : (1 <= T)%nat -> exists k, (k < 2 * m)%nat /\
  (m + 2) / r <= phase (Build_holder w (r ^ k) (m + 2) ((m + 2) ^ 2)) T < m + 2.
Proof.
  intros Tp. destruct ratio_facts as (? & Rr & Ln), (round_root T Tp) as [? _]. pose proof (ln_pos r (proj1 Rr)).
  set (y := ln (sqrt T) / ln r). pose proof (Raux.Zfloor_lb y). pose proof (Raux.Zfloor_ub y). set (j := Raux.Zfloor y) in *.
  assert (K : exists (k : nat) z, (k < 2 * m)%nat /\ (Z.of_nat k = Z.of_nat m - 1 - j + 2 * Z.of_nat m * z)%Z).
  { set (a := (Z.of_nat m - 1 - j)%Z). pose proof (Z.div_mod a (2 * Z.of_nat m)). pose proof (Z.mod_pos_bound a (2 * Z.of_nat m)).
    exists (Z.to_nat (a mod (2 * Z.of_nat m))), (- (a / (2 * Z.of_nat m)))%Z. lia. }
  destruct K as (k & z & ? & K). exists k. split; auto. apply (f_equal IZR) in K.
  rewrite plus_IZR, !minus_IZR, !mult_IZR, <- !INR_IZR_INZ in K.
  set (v := exp ((m - 1 + y - IZR j) * ln r)). assert (Range : (m + 2) / r <= v < m + 2).
  { rewrite <- (exp_ln ((m + 2) / r)), ln_div by (try apply Rdiv_lt_0_compat; lra). rewrite <- (exp_ln (m + 2)) at 2 by lra.
    split; [apply exp_le|apply exp_increasing]; nra. }
  assert (1 <= (m + 2) / r) by (apply Rle_div_r; lra).
  rewrite (phase_is _ T v z); cbn [stagger period]; auto; [nra|].
  rewrite <- Rpower_pow, <- (exp_ln (sqrt T)) by lra. unfold v, Rpower. rewrite <- !exp_plus, ln_pow, Ln, K by lra.
  f_equal. unfold y. simpl. field. lra.
Qed.
End Tuned.

Theorem Nested_tuned_holds : Nested_tuned.
Proof.
  intros n prior N m P N1 Least M b. destruct (ratio_facts m M) as (? & ? & _). pose proof (ln_pos N N1) as Ln.
  pose proof (least_prior n prior N ltac:(lra) Least). set (r := tuned_ratio m) in *.
  set (D := (m + 2) ^ 2 / r - 2 * (m + 2) / (m + 2 + 1)). assert (Dp : 0 < D).
  { assert (2 < (m + 2) ^ 2 / r) by (apply Rlt_div_r; nra).
    assert (2 * (m + 2) / (m + 2 + 1) <= 2) by (apply Rle_div_l; lra). unfold D. lra. }
  assert (Hb : 0 < b /\ ln N = b ^ 2 * D / 2).
  { change b with (sqrt (2 * ln N / D)). assert (0 < 2 * ln N / D) by (apply Rdiv_lt_0_compat; lra).
    split; [now apply sqrt_lt_R0|rewrite pow2_sqrt by lra; field; lra]. }
  destruct Hb as [Bp Hb]. assert (W : 0 < 1 / (2 * m)) by (apply Rdiv_lt_0_compat; lra).
  assert (A : admissible (tuned_rule N m)).
  { apply Nested_holders_holds; auto.
    - intros h I. apply in_map_iff in I as (k & <- & _). cbn [portion stagger held_to period]. fold r.
      pose proof (pow_R1_Rle r k). repeat split; nra.
    - rewrite shares_sum. erewrite equal_portions by (intros; cbn [portion]; reflexivity). rewrite seq_length, mult_INR.
      cbn [portion]. replace (2%nat * m * _) with 1 by (simpl; field; lra). lra. }
  split; auto. split.
  - apply by_one_learner with (most := ln N); auto; [lra|]. intros T eps L Tp ? _.
    destruct (staggered m M (1 / (2 * m)) T Tp) as (k & ? & Hv). fold r in Hv.
    assert (1 <= (m + 2) / r) by (apply Rle_div_r; lra).
    apply by_a_holder with (h := Build_holder (1 / (2 * m)) (r ^ k) (m + 2) ((m + 2) ^ 2));
      cbn [portion held_to period]; auto; try lra; [apply in_map_iff; exists k; split; auto; apply in_seq; lia|].
    fold b. set (v := phase _ T) in *. replace (1 / (1 / (2 * m))) with (2 * m) by (field; lra). apply Rplus_le_compat_r.
    assert (L / (b * v) <= ln N / (b * v)) by (apply Rmult_le_compat_r; [left; apply Rinv_0_lt_compat; nra|lra]).
    assert (G : 0 <= b * ((v - (m + 2) / r) * (m + 2 - v)) / (2 * v)) by (apply div_nonneg; [repeat apply Rmult_le_pos|]; lra).
    replace (b * (m + 2) * _ / 2) with (ln N / (b * v) + b * (v ^ 2 + 1 + (m + 2 - 1) ^ 2 / ((m + 2) ^ 2 - 1)) / (2 * v) +
                                       b * ((v - (m + 2) / r) * (m + 2 - v)) / (2 * v)); [lra|].
    rewrite Hb. unfold D. field. repeat split; nra.
  - destruct (as_square (ln N) Ln) as (c & ? & -> & Hc).
    apply by_one_learner with (most := ln N); auto using plain_admissible; [lra|]. intros T eps L Tp ? _.
    exists 0%nat. rewrite plain_bound by auto. simpl. repeat split; auto; [lra|].
    apply Rmult_le_compat_r; [apply sqrt_pos|]. assert (L / c <= c) by (apply Rle_div_l; lra). lra.
Qed.
