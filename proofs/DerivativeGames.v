(** Plays the derivative weights' games of Games.v in interval arithmetic. *)
From Interval Require Import Tactic.
From Experts Require Import Continuous Intervals.

Lemma J_explicit t x :
  J (scaled t (x / 1)) = RInt (fun s => exp (s ^ 2 / 2)) 0 ((x + Rabs x) / 2 / sqrt t).
Proof.
  rewrite Rdiv_1. replace ((x + Rabs x) / 2) with (Rmax x 0); auto.
  unfold Rmax, Rabs. destruct Rle_dec, Rcase_abs; lra.
Qed.

(** With no regret yet, the gradient is 0 and the weights are uniform. *)
Lemma first_weights s i : 0 < s -> continuous_player 1 3 s (fun _ => 0) i = 1 / 3.
Proof.
  intros S. rewrite continuous_player_is by lra. unfold normalise, uniform.
  replace (scaled s (0 / 1)) with 0 by (unfold scaled; rewrite Rmax_right; lra). rewrite J_0.
  destruct Req_EM_T as [_|Nonzero]; [simpl; field|exfalso; simpl in Nonzero; lra].
Qed.

Ltac enclose_J t x :=
  let Q := fresh in let H := fresh in let Y := fresh in let y := fresh "y" in
  pose proof (J_explicit t x) as Q;
  lazymatch type of Q with context [RInt ?f 0 ?top] =>
    interval_intro top as Y; revert Y Q; generalize top; intros y Y Q;
    integral_intro (RInt f 0 y) with (i_degree 20, i_fuel 1) as H end;
  apply (same_bounds _ _ _ _ Q) in H; clear Q Y y.

Ltac enclose_player t x :=
  tryif is_var x
  then (each 3%nat ltac:(fun i => enclose_J t (x i));
        each 3%nat ltac:(fun i => enclose_by (continuous_player 1 3 t x i) ltac:(
          rewrite continuous_player_is by exactly; unfold normalise; cbn [sum]; nonzero)))
  else each 3%nat ltac:(fun i => enclose (first_weights t i ltac:(exactly))).

Lemma one_derivative_round s x gains absent p regrets rest :
  let after := derivative_round 3 (s + 1) x (entries gains) in
  near (continuous_player 1 3 (s + 1) x) p 0 ->
  near after regrets 0 /\ played_derivative (s + 1) after rest ->
  played_derivative s x ((gains, absent, p, regrets) :: rest).
Proof. now split. Qed.

(** Checks a round, and keeps only the bounds on the regrets after it. *)
Ltac play_round := lazymatch goal with |- played_derivative ?s ?x ((?gains, _, _, _) :: _) =>
  let after := fresh "after" in
  enclose_player (s + 1) x; apply one_derivative_round; [compare|];
  set (after := derivative_round 3 (s + 1) x (entries gains));
  each 3%nat ltac:(fun i => enclose_by (after i) ltac:(
    unfold after, derivative_round, dot; cbn [sum entries nth]));
  clearbody after;
  repeat match goal with H : _ <= ?v <= _ |- _ =>
    lazymatch v with after _ => fail | _ => clear H end end;
  split; [compare|] end.

Theorem Short_derivative_games_holds : Short_derivative_games.
Proof. unfold Short_derivative_games, unshifted, shifted. split; do 3 play_round; exact I. Qed.
