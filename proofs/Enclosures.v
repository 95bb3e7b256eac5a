(** Plays the games of Games.v in interval arithmetic. *)
From Interval Require Import Tactic.
From Experts Require Import Discrete Intervals.

Lemma phi_explicit t x : 0 < t -> let y := (x + Rabs x) / 2 / sqrt t in
  phi t x = sqrt t * (exp (y ^ 2 / 2) - y * RInt (fun s => exp (s ^ 2 / 2)) 0 y).
Proof.
  intros T y. rewrite phi_sqrt by auto. unfold G. rewrite cut_div by now apply sqrt_lt_R0.
  replace (Rmax x 0) with ((x + Rabs x) / 2); auto. unfold Rmax, Rabs. destruct Rle_dec, Rcase_abs; lra.
Qed.

Ltac enclose_phi t x :=
  let Q := fresh in let H := fresh in let Y := fresh in let y := fresh "y" in
  pose proof (phi_explicit t x ltac:(clear; lra)) as Q; cbv zeta in Q;
  lazymatch type of Q with context [RInt ?f 0 ?top] =>
    interval_intro top as Y; revert Y Q; generalize top; intros y Y Q;
    integral_intro (RInt f 0 y) with (i_degree 20, i_fuel 1) as H end;
  enclose Q; clear H Q Y y.

(** The tactic interval reads every hypothesis, so those of past rounds are dropped. *)
Ltac tidy := repeat match goal with H : _ <= ?v _ <= _ |- _ =>
  lazymatch goal with |- context [v] => fail | _ => clear H end end.

Lemma player_explicit n (k : nat) t x i : INR k = t ->
  player n k x i = normalise n (pull t x) (uniform n) i.
Proof. intros <-. apply player_is. Qed.

Ltac paper_round n g k :=
  let t := eval cbv in (Z.of_nat (S k)) in let x := constr:(regret n g k) in
  each n ltac:(fun i => enclose_phi (IZR t) (x i / 2 - 1); enclose_phi (IZR t) (x i / 2 + 1));
  each n ltac:(fun i => enclose_by (player n (S k) x i) ltac:(
    rewrite (player_explicit n (S k) (IZR t)) by (simpl; lra); unfold normalise, pull; cbn [sum]; nonzero));
  each n ltac:(fun i => enclose_by (regret n g (S k) i) ltac:(
    etransitivity; [apply (eq_refl (x i + (g (S k) i - dot n (player n (S k) x) (g (S k)))))|];
    unfold dot; cbn [sum];
    repeat match goal with |- context [g (S k) ?j] =>
      let v := eval cbv [gains_of entries nth fst pred three_experts two_experts] in (g (S k) j) in
      change (g (S k) j) with v end)).

Ltac paper_game n game rounds :=
  each n ltac:(fun i => enclose (eq_refl : regret n (gains_of game) 0 i = 0));
  each rounds ltac:(fun k => paper_round n (gains_of game) k);
  let lines := eval red in game in change (played n (gains_of game) 0 lines); cbn [played]; compare.

Lemma first_game : played 3 (gains_of three_experts) 0 three_experts.
Proof. paper_game 3%nat three_experts 5%nat. Qed.

Lemma second_game : played 2 (gains_of two_experts) 0 two_experts.
Proof. paper_game 2%nat two_experts 3%nat. Qed.

(** * The scale-free game. All but the weights, positions and regrets is rational, and exact. *)

Ltac decide_all := repeat (cbn [fold_right insert nth andb]; match goal with
  | |- context [Rmax ?a ?b] => (rewrite (Rmax_left a b) by exactly) || (rewrite (Rmax_right a b) by exactly)
  | |- context [Rmin ?a ?b] => (rewrite (Rmin_left a b) by exactly) || (rewrite (Rmin_right a b) by exactly)
  | |- context [Rle_dec ?a ?b] => let N := fresh in
      (destruct (Rle_dec a b) as [_|N]; [|exfalso; clear - N; lra]) ||
      (destruct (Rle_dec a b) as [N|_]; [exfalso; clear - N; lra|]) end).
Ltac open_round :=
  cbn [sum present gain fallback entries nth total position B V]; cbv [existsb Nat.eqb negb orb].

Lemma one_round prior s gains absent p regrets rest s' :
  let r := Build_round (entries gains) (fun i => negb (existsb (Nat.eqb i) absent)) prior in
  next 3 prior s r = s' -> near (weights 3 prior s r) p 0 -> near (total s') regrets 0 ->
  played_scale_free prior s' rest -> played_scale_free prior s ((gains, absent, p, regrets) :: rest).
Proof. intros r <-. now split. Qed.

Ltac enclose_weights prior s r := lazymatch s with Build_state _ ?x ?b ?v _ _ _ =>
  let opened := (unfold weights, normalise; open_round) in
  tryif constr_eq b 0
  then each 3%nat ltac:(fun i => enclose_by (weights 3 prior s r i) ltac:(
    opened; rewrite !Rminus_0_r, !Rplus_0_r; destruct Req_EM_T as [_|N]; [|exfalso; clear - N; lra]))
  else (each 3%nat ltac:(fun i => enclose_phi (v + b ^ 2) (x i - b); enclose_phi (v + b ^ 2) (x i + b));
        each 3%nat ltac:(fun i => enclose_by (weights 3 prior s r i) ltac:(opened; nonzero))) end.

(** Names the next regrets and positions, and keeps only their bounds. *)
Ltac forget f := let g := fresh "f" in set (g := f);
  each 3%nat ltac:(fun i => enclose_by (g i) ltac:(unfold g, dot; open_round)); clearbody g.

Ltac scale_free_round := lazymatch goal with |- played_scale_free ?prior ?s ((?gains, ?absent, _, _) :: _) =>
  let r := constr:(Build_round (entries gains) (fun i => negb (existsb (Nat.eqb i) absent)) prior) in
  let H := fresh in enclose_weights prior s r;
  eassert (H : half_range 3 r = _) by (
    unfold half_range; cbv [seq filter map list_prod app fst snd present gain existsb Nat.eqb negb orb entries nth];
    decide_all; reflexivity);
  eapply one_round; [
    unfold next, below, sort; rewrite H; cbn [total position B V debt set_aside ranges]; decide_all; reflexivity
    |compare|..];
  let p := fresh "p" in set (p := weights 3 prior s r) in *; clearbody p; clear H end;
  [unfold dot; cbn [near]; open_round; compare|];
  lazymatch goal with |- context [Build_state ?regrets ?x _ _ _ _ _] =>
    forget regrets; tryif is_var x then idtac else forget x end; tidy.

Lemma third_game : played_scale_free (entries [0.5; 0.25; 0.25]) (play 3 (entries [0.5; 0.25; 0.25]) []) scale_free.
Proof.
  unfold play, scale_free. cbn [fold_left]. forget (fun _ : nat => 0).
  repeat scale_free_round. exact I.
Qed.

Theorem Short_games_holds : Short_games.
Proof. exact (conj first_game (conj second_game third_game)). Qed.
