(** Plays the nested games of Games.v in interval arithmetic. *)
From Interval Require Import Tactic.
From Experts Require Import Schedules Games.

Lemma bounds_of (a b l u : R) : a = b -> l <= b <= u -> l <= a <= u.
Proof. now intros ->. Qed.

(** The tactic interval reads every hypothesis, so those that the goal does not mention are dropped. *)
Ltac tidy := repeat match goal with H : _ <= ?v <= _ |- _ =>
  lazymatch goal with |- context [v] => fail | _ => clear H end end.

(** Bounds on a, by an expression that the tactic turns it into. *)
Ltac enclose a turning := eassert (_ <= a <= _) by (
  eapply bounds_of; [turning; reflexivity|]; tidy;
  lazymatch goal with |- _ <= ?b <= _ => let H := fresh in interval_intro b as H; exact H end).
Ltac each n step := lazymatch n with O => idtac | S ?i => each i step; step i end.

(** Ties are settled exactly, by squares. *)
Lemma holder_at (z : nat) b w c top rho (t : nat) : 1 < rho -> 0 <= c -> 0 <= top ->
  (rho ^ z) ^ 2 <= c ^ 2 * S t < (rho * rho ^ z) ^ 2 ->
  let h := Build_holder w c top rho in let v := c * sqrt (S t) / rho ^ z in
  let priced m := b * sqrt (S t) * (1 + ((m - 1) ^ 2 + (top - 1) ^ 2 / (rho - 1)) / (2 * v)) in
  (c ^ 2 * S t < (top * rho ^ z) ^ 2 -> holder_rate b h (S t) = b / sqrt (S t) * v /\ holder_cost b h (S t) = priced v) /\
  ((top * rho ^ z) ^ 2 <= c ^ 2 * S t -> holder_rate b h (S t) = b / sqrt (S t) * 1 /\ holder_cost b h (S t) = priced top).
Proof.
  intros ? ? ? Range h v priced. pose proof (pow_lt rho z ltac:(lra)). pose proof (sqrt_pos (S t)).
  assert (Y : c * sqrt (S t) = v * rho ^ z) by (unfold v; field; lra).
  assert (Q : c ^ 2 * S t = (v * rho ^ z) ^ 2) by (rewrite <- Y, Rpow_mult_distr, pow2_sqrt; auto using pos_INR).
  assert (0 <= v) by (apply div_nonneg; nra). rewrite Q, !Rpow_mult_distr in *.
  assert (Sq : 0 < (rho ^ z) ^ 2) by nra. set (sq := (rho ^ z) ^ 2) in *.
  assert (1 <= v ^ 2 < rho ^ 2) by (split; nra).
  assert (P : phase h (S t) = v).
  { apply (phase_is _ _ _ (Z.of_nat z)); cbn [h period stagger]; [clear Range Q; split; nra|].
    rewrite <- INR_IZR_INZ, Rpower_pow; lra. }
  unfold holder_rate, holder_cost, Rmin. rewrite P. cbn [h held_to period]. clear Range Q Y.
  split; intros K; [apply Rmult_lt_reg_r in K|apply Rmult_le_reg_r in K]; auto;
    do 2 destruct Rle_dec; split; auto; try (exfalso; nra). unfold priced. now replace (v - 1) with (top - 1) by lra.
Qed.

Ltac numbers := cbn [INR Nat.mul Nat.add Nat.sub pow].
Ltac held z b w c top rho t := let K := fresh in
  pose proof (holder_at z b w c top rho t) as K; cbv zeta in K;
  do 4 (lazymatch type of K with ?A -> _ => let a := fresh in assert (a : A) by (clear; numbers; lra); specialize (K a); clear a end);
  first [apply proj1 in K; specialize (K ltac:(clear; numbers; lra))|apply proj2 in K; specialize (K ltac:(clear; numbers; lra))];
  lazymatch goal with |- holder_rate _ _ _ = _ => rewrite (proj1 K) | _ => rewrite (proj2 K) end.

Ltac open_schedule := cbv [nested_hedge multiples holders learners share master_rate rate cost nth portion].
Ltac settled := open_schedule; lazymatch goal with
  | |- holder_cost _ _ O = _ => cbv [holder_cost]
  | |- ?f ?b (Build_holder ?w ?c ?top ?rho) (S ?t) = _ =>
      first [held 0%nat b w c top rho t|held 1%nat b w c top rho t|held 2%nat b w c top rho t]
  | _ => idtac end; numbers.

Lemma regret_step n prior s g t i : nested_regret n prior s g (S t) i = nested_regret n prior s g t i +
  (g (S t) i - dot n (nested_player n prior s (S t) (nested_regret n prior s g t)) (g (S t))).
Proof. reflexivity. Qed.

Lemma one_round prior s g t gains absent p regrets rest :
  near (nested_player 3 prior s (S t) (nested_regret 3 prior s g t)) p 0 /\
  near (nested_regret 3 prior s g (S t)) regrets 0 /\ played_nested prior s g (S t) rest ->
  played_nested prior s g t ((gains, absent, p, regrets) :: rest).
Proof. auto. Qed.

(** The schedule and the regrets go by short names, or the tactics would spend their time on them. *)
Ltac round J Is := lazymatch goal with |- played_nested ?prior ?s ?g ?t (_ :: _) =>
  let x := fresh "x" in let step := fresh in let known := (rewrite Is; clear; settled) in
  apply one_round; pose proof (regret_step 3 prior s g t) as step;
  set (x := nested_regret 3 prior s g t) in *; clearbody x;
  enclose (master_rate s (S t)) known;
  each J ltac:(fun k =>
    enclose (share s k) known; enclose (rate s k (S t)) known; enclose (cost s k t) known;
    enclose (tilted 3 prior (rate s k (S t)) x) ltac:(unfold tilted; cbn [sum entries nth]);
    enclose (trust 3 prior s (S t) x k) ltac:(unfold trust, soft_max; cbn [pred]));
  enclose (sum J (trust 3 prior s (S t) x)) ltac:(cbn [sum]);
  each 3%nat ltac:(fun i => enclose (nested_player 3 prior s (S t) x i) ltac:(
    unfold nested_player, hedge; replace (learners s) with J by (now rewrite Is);
    set (whole := sum J (trust 3 prior s (S t) x)); cbn [sum entries nth]; unfold whole));
  each 3%nat ltac:(fun i => enclose (nested_regret 3 prior s g (S t) i) ltac:(
    rewrite step; unfold dot; cbn [sum];
    repeat match goal with |- context [g (S t) ?j] =>
      let v := eval cbv [gains_of entries nth fst pred free_of_n tuned square_root] in (g (S t) j) in
      change (g (S t) j) with v end));
  clear step; split; [|split]; [cbn [near]; repeat (split; [tidy; interval|]); exact I..|];
  repeat match goal with H : _ <= ?a <= _ |- _ =>
    lazymatch a with nested_regret _ _ _ _ (S t) _ => fail | _ => clear H end end end.

Ltac game J := lazymatch goal with |- played_nested ?prior ?rule ?g O ?lines =>
  let s := fresh "s" in let Is := fresh in remember rule as s eqn:Is;
  each 3%nat ltac:(fun i => enclose (nested_regret 3 prior s g 0 i) ltac:(cbn [nested_regret]));
  let opened := eval red in lines in change (played_nested prior s g 0 opened); do 4 round J Is; exact I end.

Lemma tuned_for_a_million : tuned_rule 1048576 2 = holders (sqrt (2 * ln 1048576 / (32 / 5)))
  [Build_holder (1 / 4) 1 4 16; Build_holder (1 / 4) 2 4 16; Build_holder (1 / 4) 4 4 16; Build_holder (1 / 4) 8 4 16].
Proof.
  assert (Q : tuned_ratio 2 = 2).
  { unfold tuned_ratio. replace (1 / 2%nat) with (/ 2) by (simpl; lra). rewrite Rpower_sqrt; [apply sqrt_is|]; simpl; lra. }
  unfold tuned_rule, tuned_b. rewrite Q. simpl. apply f_equal2; [do 2 f_equal; lra|].
  repeat (apply f_equal2; [f_equal; lra|]). reflexivity.
Qed.

Theorem Short_nested_games_holds : Short_nested_games.
Proof.
  unfold Short_nested_games. cbv zeta. split; [|split].
  - game 3%nat.
  - rewrite tuned_for_a_million. game 4%nat.
  - cbv [root_2_rule flat_map map seq app Nat.sub Nat.mul Nat.add]. game 8%nat.
Qed.
