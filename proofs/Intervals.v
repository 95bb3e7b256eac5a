(** Tactics that play a game of Games.v in interval arithmetic. *)
From Interval Require Import Tactic.
From Experts Require Export Calculus Games.

Lemma same_bounds (a b l u : R) : a = b -> l <= b <= u -> l <= a <= u.
Proof. now intros ->. Qed.

(** From an equation a = b, bounds on a. *)
Ltac enclose equation :=
  let Q := fresh in let H := fresh in pose proof equation as Q;
  match type of Q with _ = ?b => interval_intro b as H end;
  apply (same_bounds _ _ _ _ Q) in H; clear Q.

(** Bounds on a, by an expression that the tactic unfolds it to. *)
Ltac enclose_by a unfolding :=
  let Q := fresh in eassert (Q : a = _ :> R) by (unfolding; reflexivity); enclose Q; clear Q.

Ltac each n step := lazymatch n with O => idtac | S ?i => each i step; step i end.
Ltac compare := cbn [near]; conjuncts; try exact I; interval.
Ltac nonzero := destruct Req_EM_T as [Z|_]; [exfalso; revert Z; apply Rgt_not_eq, Rlt_gt; interval|].

Ltac exactly := clear; lra.
