(** The potential of the ladder rule: its derivative, its cooling, and the bound that it gives. *)
From Experts Require Export SoftMax.

(** * The shares *)

Lemma ladder_share_pos k : 0 < ladder_share k.
Proof. pose proof (pos_INR k). apply Rdiv_lt_0_compat; nra. Qed.

Lemma ladder_shares J : sum J ladder_share = J / (J + 1).
Proof.
  induction J; [simpl; field|]. cbn [sum]. rewrite IHJ, S_INR. pose proof (pos_INR J). unfold ladder_share. field. lra.
Qed.

Lemma ladder_shares_le J : sum J ladder_share <= 1.
Proof. rewrite ladder_shares. pose proof (pos_INR J). apply Rle_div_l; lra. Qed.

Lemma ladder_masses J : (1 <= J)%nat -> masses J ladder_share.
Proof.
  intros Some. split; [left; apply ladder_share_pos|]. rewrite ladder_shares.
  apply le_INR in Some. simpl in Some. apply Rdiv_lt_0_compat; lra.
Qed.

(** Summation by parts. The loss of 1/3 comes from the slowest learner. *)
Lemma by_parts (z : vector) (J : nat) : J * ladder_share J * exp (z (pred J)) <=
  Σ_(k < J) (ladder_share k * exp (z k) * ((k + 1) * z k - k * z (pred k) - 2 / 3) + ladder_share k).
Proof.
  induction J; [simpl; lra|]. cbn [sum pred]. eapply Rle_trans; [|apply Rplus_le_compat_r, IHJ].
  pose proof (pos_INR J) as K. pose proof (ladder_share_pos J) as W. pose proof (exp_pos (z J)) as E.
  assert (Tangent : forall y, exp (z J) - exp y <= exp (z J) * (z J - y)).
  { intros y. replace y with (z J + (y - z J)) at 1 by ring. rewrite exp_plus. pose proof (exp_ineq1_le (y - z J)). nra. }
  pose proof (Tangent 0) as First. rewrite exp_0 in First.
  pose proof (Rmult_le_compat_l _ _ _ K (Tangent (z (pred J)))) as Second.
  apply (Rmult_le_compat_l (ladder_share J)) in First, Second; try lra.
  assert (Next : S J * ladder_share (S J) <= ladder_share J * (J + 1 / 3)).
  { replace (S J * _) with (ladder_share J * ((J + 1) ^ 2 / (J + 3))) by (unfold ladder_share; rewrite S_INR; field; lra).
    apply Rmult_le_compat_l, Rle_div_l; lra. }
  apply (Rmult_le_compat_r (exp (z J))) in Next; lra.
Qed.

(** * The potential *)

Section Potential.
Context {n : nat} {prior : vector} {J : nat} (Prior : simplex n prior) (Some : (1 <= J)%nat).
Let Mp := simplex_masses n prior Prior.
Let Mw := ladder_masses J Some.

(** The potential, H in docs/ladder.md; the master's weights, q; and its mean of the learners' rates. *)
Definition height theta V x := soft_max J ladder_share theta (ladder_score n prior theta V x).
Definition master theta V x := hedge J ladder_share theta (ladder_score n prior theta V x).
Definition mean_rate theta V x := Σ_(k < J) master theta V x k * ((k + 1) * theta).
(** This is theta times the derivative of the height in theta. *)
Definition warmth theta V x := dot n (ladder n prior J theta V x) x - V * mean_rate theta V x - height theta V x.

Lemma rung_pos (k : nat) theta : 0 < theta -> 0 < (k + 1) * theta.
Proof. pose proof (pos_INR k). nra. Qed.

Lemma master_simplex theta V x : simplex J (master theta V x).
Proof. apply (hedge_weights Mw). Qed.

Lemma ladder_mean theta V x v : dot n (ladder n prior J theta V x) v =
  Σ_(k < J) master theta V x k * dot n (hedge n prior ((k + 1) * theta) x) v.
Proof.
  unfold dot, ladder. erewrite sum_ext by (intros; symmetry; apply sum_scale_r). cbv beta.
  rewrite sum_swap. apply sum_ext. intros. rewrite <- sum_scale. apply sum_ext. intros. unfold master. ring.
Qed.

Lemma ladder_simplex theta V x : simplex n (ladder n prior J theta V x).
Proof.
  destruct (master_simplex theta V x) as [Pos One]. split.
  - intros i I. apply sum_nonneg. intros. apply Rmult_le_pos; [now apply Pos|now apply hedge_simplex].
  - unfold ladder. rewrite sum_swap. etransitivity; [|exact One]. apply sum_ext. intros.
    rewrite sum_scale, (proj2 (hedge_simplex _ _ _ _ Prior)). apply Rmult_1_r.
Qed.

Section Curve.
Context {theta V : R -> R} {x : R -> vector} {h dtheta dV : R} {dx : vector}.
Hypotheses (Dtheta : is_derive theta h dtheta) (DV : is_derive V h dV) (Pos : 0 < theta h).
Hypothesis Dx : all i < n, is_derive (fun s => x s i) h (dx i).

Lemma score_derive (k : nat) : let eta := (k + 1) * theta h in let p := hedge n prior eta (x h) in
  is_derive (fun s => ladder_score n prior (theta s) (V s) (x s) k) h
    (dot n p dx - dV * eta / 2 +
     dtheta / theta h * (dot n p (x h) - V h * eta - ladder_score n prior (theta h) (V h) (x h) k)).
Proof.
  pose proof (is_derive_scal _ _ (k + 1) _ Dtheta) as Deta.
  pose proof (soft_max_derive Mp Deta Dx (rung_pos k _ Pos)) as Soft.
  assert (Cost : is_derive (fun s => (k + 1) * theta s * V s / 2) h ((k + 1) * (dtheta * V h + theta h * dV) / 2)).
  { generalize (INR k). derive; [repeat split; eexists; eauto|].
    rewrite (is_derive_unique _ _ _ Dtheta : Derive (fun s => theta s) h = _),
      (is_derive_unique _ _ _ DV : Derive (fun s => V s) h = _). field. }
  cbv zeta. eapply derive_eq; [exact (is_derive_minus _ _ _ _ _ Soft Cost)|].
  pose proof (pos_INR k). unfold ladder_score, minus, plus, opp. simpl. field. lra.
Qed.

(** Along any curve, the height moves by the gain of the weights played, less the costs, plus cooling. *)
Lemma height_derive : is_derive (fun s => height (theta s) (V s) (x s)) h
  (dot n (ladder n prior J (theta h) (V h) (x h)) dx - dV / 2 * mean_rate (theta h) (V h) (x h)
   + dtheta / theta h * warmth (theta h) (V h) (x h)).
Proof.
  eapply derive_eq; [exact (soft_max_derive Mw Dtheta (fun k _ => score_derive k) Pos)|].
  cbv beta. change (fun k => ladder_score n prior ?a ?b ?c k) with (ladder_score n prior a b c).
  unfold warmth. rewrite !ladder_mean. fold (master (theta h) (V h) (x h)) (height (theta h) (V h) (x h)).
  unfold mean_rate. generalize (master (theta h) (V h) (x h)) (height (theta h) (V h) (x h)). intros q H.
  unfold dot at 1 4. generalize J. intros m. induction m; cbn [sum]; lra.
Qed.
End Curve.

(** The heart of the proof. A learner that is far ahead of the next slower one is concentrated,
    so it gains from cooling, and that pays half of its cost. *)
Lemma cooling_is_cheap theta V x : 0 < theta -> - (theta ^ 2 * V / 2) - 1 / 3 <= theta * warmth theta V x.
Proof.
  intros Pos. set (H := height theta V x). pose (z k := theta * (ladder_score n prior theta V x k - H)).
  assert (Log : forall k : nat, ln (tilted n prior ((k + 1) * theta) x) =
                                (k + 1) * (z k + theta * H + (k + 1) * theta ^ 2 * V / 2)).
  { intros k. pose proof (pos_INR k). unfold z, ladder_score, soft_max. field. lra. }
  assert (Slower : forall k : nat, ln (tilted n prior (k * theta) x) = k * (z (pred k) + theta * H + k * theta ^ 2 * V / 2)).
  { intros [|k]; [|now rewrite S_INR, Log]. simpl INR. rewrite tilted_flat, ln_1; auto; intros; ring. }
  destruct (master_simplex theta V x) as [Q One]. pose proof (by_parts z J) as Parts.
  assert (0 <= J * ladder_share J * exp (z (pred J))).
  { repeat apply Rmult_le_pos; auto using pos_INR, Rlt_le, exp_pos; [lra|].
    left. apply Rinv_0_lt_compat. pose proof (pos_INR J). nra. }
  assert (Each : Σ_(k < J) (ladder_share k * exp (z k) * ((k + 1) * z k - k * z (pred k) - 2 / 3) + ladder_share k) <=
    Σ_(k < J) (theta * (master theta V x k * dot n (hedge n prior ((k + 1) * theta) x) x)
               - theta * V * (master theta V x k * ((k + 1) * theta))
               + (theta ^ 2 * V / 2 - theta * H - 2 / 3) * master theta V x k + ladder_share k)).
  { apply sum_le. intros k K. unfold z at 1, H at 1, height. rewrite <- (hedge_is Mw) by auto. fold (master theta V x).
    pose proof (log_tangent Mp ((k + 1) * theta) (k * theta) x) as Tangent. rewrite Log, Slower in Tangent.
    apply (Rmult_le_compat_l _ _ _ (Q k K)) in Tangent. lra. }
  rewrite (sum_plus J (fun k => _ - _ + _)), (sum_plus J (fun k => _ - _)), sum_minus, !sum_scale, <- ladder_mean, One in Each.
  pose proof (ladder_shares_le J). unfold warmth, mean_rate. fold H. lra.
Qed.

(** The height lies below the best gain, and above each learner's score less its price. *)
Lemma height_le_max theta V x m : 0 < theta -> 0 <= V -> (all i < n, x i <= m) -> height theta V x <= m.
Proof.
  intros Pos ? Le. apply (soft_max_le_max Mw); auto using ladder_shares_le. intros k _.
  pose proof (rung_pos k _ Pos) as Eta. unfold ladder_score.
  pose proof (soft_max_le_max Mp _ x m Eta (Req_le _ _ (proj2 Prior)) Le). nra.
Qed.

Lemma height_above theta V x : 0 < theta -> all k < J,
  ladder_score n prior theta V x k - ln ((k + 1) * (k + 2)) / theta <= height theta V x.
Proof.
  intros Pos k K. destruct (master_simplex theta V x) as [Q One].
  pose proof (term_le_sum J _ Q k K) as Le. rewrite One in Le. unfold master in Le. rewrite (hedge_is Mw) in Le by auto.
  fold (height theta V x) in Le. pose proof (ladder_share_pos k) as W. pose proof (pos_INR k).
  pose proof (ln_mono _ _ (conj (Rmult_lt_0_compat _ _ W (exp_pos _)) Le)) as Log.
  unfold ladder_share in Log at 1. rewrite ln_mult, ln_exp, ln_1, ln_recip in Log by (auto using exp_pos; nra).
  enough (ladder_score n prior theta V x k - height theta V x <= ln ((k + 1) * (k + 2)) / theta) by lra.
  apply Rle_div_r; lra.
Qed.

(** * From the potential to the regret *)

(** With b = 2, take the learner whose number is nearest above s/2. *)
Lemma closed_form mass eps : 0 <= ln (1 / mass) <= 2 * J ^ 2 -> ln (1 / mass) <= ln (1 / eps) ->
  exists k, (k < J)%nat /\ ladder_bound 2 k mass <= root_2_bound eps.
Proof.
  intros Range Le. unfold ladder_bound, root_2_bound. cbv zeta.
  pose proof (sqrt_le_1_alt (2 * ln (1 / mass)) (2 * ln (1 / eps)) ltac:(lra)) as Less.
  pose proof (sqrt_pos (2 * ln (1 / mass))) as R0. pose proof (pow2_sqrt (2 * ln (1 / mass)) ltac:(lra)) as Square.
  set (r := sqrt (2 * ln (1 / mass))) in *. set (s := sqrt (2 * ln (1 / eps))) in *.
  assert (Step : exists k : nat, (k < J)%nat /\ 2 * k <= r <= 2 * (k + 1)).
  { assert (Top : r <= 2 * J) by (pose proof (pos_INR J); nra). clear - Some Top R0. induction Some as [|m More IH].
    - exists 0%nat. simpl in *. split; [lia|lra].
    - destruct (Rle_dec r (2 * m)) as [Low|]; [destruct (IH More Low) as (k & ? & ?); exists k; split; auto|].
      exists m. rewrite S_INR in Top. split; [lia|lra]. }
  destruct Step as (k & K & Near). exists k. split; auto. pose proof (pos_INR k).
  assert (ln (1 / mass) / ((k + 1) * 2) <= r - k) by (apply Rle_div_l; nra).
  pose proof (ln_mono (2 * 2 * ((k + 1) * (k + 2))) ((s + 3) * (s + 3)) ltac:(nra)) as Log.
  rewrite (ln_mult (2 * 2)), (ln_mult 2), (ln_mult (s + 3)) in Log by nra. pose proof ln_2_above. lra.
Qed.

(** Both kinds of time end here: if the height leads the player by little, so does every quantile. *)
Lemma guarantee_from_height b T G A x : 0 < b -> 0 < T -> (forall i, x i = G i - A) ->
  height (b / sqrt T) T G - A <= (b / 2 + 1 / (3 * b)) * sqrt T -> ladder_guarantee n prior J b T x.
Proof.
  intros Hb HT Regret Lead. pose proof (sqrt_lt_R0 T HT) as Root.
  assert (Pos : 0 < b / sqrt T) by now apply Rdiv_lt_0_compat.
  assert (Term : forall eps q, reach n prior x eps q -> forall k,
    exp (b * (q / sqrt T)) * exp (- b * ladder_bound b k eps) <= master (b / sqrt T) T G k).
  { intros eps q [Eps Reach] k. pose proof (pos_INR k). assert (Gains : reach n prior G eps (q + A)).
    { split; auto. eapply Rle_trans; [exact Reach|]. apply sum_le. intros. rewrite Regret. do 2 destruct Rle_dec; lra. }
    apply (soft_max_above Prior _ _ _ _ (rung_pos k _ Pos)) in Gains.
    unfold master. rewrite (hedge_is Mw), <- (exp_ln _ (ladder_share_pos k)), <- !exp_plus by auto. apply exp_le.
    fold (height (b / sqrt T) T G). unfold ladder_share, ladder_score. rewrite ln_recip by nra.
    apply (Rmult_le_compat_l (b / sqrt T)) in Gains, Lead; try lra.
    replace (b * (q / sqrt T) + _) with (- ln ((k + 1) * (k + 2)) + b / sqrt T * (q - ln (1 / eps) / ((k + 1) * (b / sqrt T))
      - (k + 1) * (b / sqrt T) * T / 2 - (b / 2 + 1 / (3 * b)) * sqrt T)); [lra|].
    unfold ladder_bound. destruct (as_square T HT) as (s & ? & -> & ->). field. lra. }
  assert (Solve : forall q Z, 0 < Z -> exp (b * (q / sqrt T)) * Z <= 1 -> q <= - ln Z / b * sqrt T).
  { intros q Z Hz Le. rewrite <- (exp_ln Z), <- exp_plus in Le by auto. pose proof (exp_ineq1_le (b * (q / sqrt T) + ln Z)).
    apply (proj1 (Rle_div_l q _ _ Root)), (proj1 (Rle_div_r _ _ b Hb)). lra. }
  destruct (master_simplex (b / sqrt T) T G) as [Q One].
  assert (Each : forall eps q, reach n prior x eps q -> all k < J, q <= ladder_bound b k eps * sqrt T).
  { intros eps q Reach k K. specialize (Term eps q Reach k). pose proof (term_le_sum J _ Q k K).
    eapply Rle_trans; [apply (Solve q (exp (- b * ladder_bound b k eps))); [apply exp_pos|lra]|].
    rewrite ln_exp. right. field. lra. }
  split; [intros eps q Reach; split; [|now apply Each]; apply Solve|intros -> Least eps].
  { eapply Rlt_le_trans; [|exact (term_le_sum J _ (fun k _ => Rlt_le _ _ (exp_pos _)) 0%nat Some)]. apply exp_pos. }
  { rewrite <- sum_scale. eapply Rle_trans; [|right; exact One]. apply sum_le. auto. }
  assert (Closed : forall q, reach n prior x eps q -> q <= root_2_bound eps * sqrt T).
  { intros q Reach. destruct (top_mass Prior _ _ _ _ Least Reach) as (mass & Mass & Range & Le).
    destruct (closed_form mass eps Range Le) as (k & K & ?). specialize (Each mass q Mass k K). nra. }
  split; auto using uniform_reach.
Qed.
End Potential.
Arguments height : clear implicits.
Arguments master : clear implicits.
Arguments mean_rate : clear implicits.
Arguments warmth : clear implicits.
