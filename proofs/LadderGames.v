(** Works out the ladder's weights of Games.v in interval arithmetic. *)
From Interval Require Import Tactic.
From Experts Require Import Games.

Theorem Short_ladder_games_holds : Short_ladder_games.
Proof.
  repeat constructor;
    cbv [ladder ladder_share ladder_score hedge soft_max tilted sum entries nth INR]; interval.
Qed.
