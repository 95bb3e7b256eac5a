(** Short games, played by the definitions of Statements.v. A test requires the library to
    give the same numbers, so the game that the theorems are about is the one that it plays. *)
From Experts Require Export Statements.

(** A round: its gains, the experts who are absent, the weights, and the regrets after it. *)
Notation line := (list R * list nat * list R * list R)%type.

Definition three_experts : list line := [
  ([1; -1; 0], [], [0.33333333333; 0.33333333333; 0.33333333333], [1; -1; 0]);
  ([-0.5; 1; 0.5], [], [0.65735579562; 0.06676877167; 0.27587543271], [0.62397140978; 0.12397140978; 0.62397140978]);
  ([1; 0; -1], [], [0.37823130274; 0.24353739452; 0.37823130274], [1.62397140978; 0.12397140978; -0.37602859022]);
  ([1; -1; -1], [], [0.65922535582; 0.21584778682; 0.12492685736], [2.30552069813; -1.19447930187; -1.69447930187]);
  ([-1; 0.25; 1], [], [0.96416948662; 0.0313334532; 0.00449706018], [2.25735976128; 0.00735976128; 0.25735976128])].

Definition two_experts : list line := [
  ([1; -1], [], [0.5; 0.5], [1; -1]);
  ([1; -1], [], [0.90779380415; 0.09220619585], [1.18441239171; -2.81558760829]);
  ([1; -1], [], [1; 0], [1.18441239171; -4.81558760829])].

(** Round 5 is clipped, and round 6 is set aside. *)
Definition scale_free : list line := [
  ([2; 0; 1], [], [0.5; 0.25; 0.25], [0.75; -1.25; -0.25]);
  ([0; 4; 1], [], [0.5; 0.25; 0.25], [-0.5; 1.5; -0.5]);
  ([6; 0; 3], [], [0.5; 0.25; 0.25], [1.75; -2.25; -1.25]);
  ([1; -1; 0.5], [], [0.5; 0.25; 0.25], [2.375; -3.625; -1.125]);
  ([0; 7; 0], [2%nat], [0.86596187702; 0.13403812298; 0], [1.43673313915; 2.43673313915; -1.125]);
  ([50; 0; 1], [], [0.42408104034; 0.3615882368; 0.21433072286], [30.01835039932; -18.98164960068; -21.54338273983]);
  ([-2; 3; 0], [], [0.42408104034; 0.3615882368; 0.21433072286], [27.7817477696; -16.2182522304; -21.77998536955]);
  ([1; 0; 2], [], [0.19018719743; 0.61510918734; 0.19470361523], [28.20215334171; -16.79784665829; -20.35957979744])].

Definition entries (l : list R) : vector := fun i => nth i l 0.
Fixpoint near (v : vector) (l : list R) (i : nat) : Prop := match l with
  | [] => True
  | a :: rest => Rabs (v i - a) <= 1e-9 /\ near v rest (S i) end.

Definition gains_of (game : list line) t := entries (fst (fst (fst (nth (pred t) game ([], [], [], []))))).
Fixpoint played n g t (game : list line) : Prop := match game with
  | [] => True
  | (_, _, p, regrets) :: rest => near (player n (S t) (regret n g t)) p 0 /\
      near (regret n g (S t)) regrets 0 /\ played n g (S t) rest end.

Fixpoint played_scale_free prior s (game : list line) : Prop := match game with
  | [] => True
  | (gains, absent, p, regrets) :: rest =>
      let r := Build_round (entries gains) (fun i => negb (existsb (Nat.eqb i) absent)) prior in
      near (weights 3 prior s r) p 0 /\ near (total (next 3 prior s r)) regrets 0 /\
      played_scale_free prior (next 3 prior s r) rest end.

Definition Short_games : Prop :=
  played 3 (gains_of three_experts) 0 three_experts /\ played 2 (gains_of two_experts) 0 two_experts /\
  played_scale_free (entries [0.5; 0.25; 0.25]) (play 3 (entries [0.5; 0.25; 0.25]) []) scale_free.

(** Nested Hedge, with each schedule. Round 4 is a tie for the holders. *)
Definition free_of_n : list line := [
  ([1; -1; 0], [], [0.5; 0.25; 0.25], [0.75; -1.25; -0.25]);
  ([-0.5; 1; 0.5], [], [0.84870364393; 0.03390099963; 0.11739535644], [0.58175314412; 0.08175314412; 0.58175314412]);
  ([1; 0; -1], [], [0.55632155709; 0.16551766436; 0.27816077855], [1.30359236557; -0.19640763443; -0.69640763443]);
  ([1; -1; -1], [], [0.82233707249; 0.10797893708; 0.06968399044], [1.65891822059; -1.84108177941; -2.34108177941])].

Definition tuned : list line := [
  ([1; -1; 0], [], [0.5; 0.25; 0.25], [0.75; -1.25; -0.25]);
  ([-0.5; 1; 0.5], [], [0.94658123618; 0.00729847686; 0.04612028695], [0.69293199775; 0.19293199775; 0.69293199775]);
  ([1; 0; -1], [], [0.58970073843; 0.11544889235; 0.29485036922], [1.39808162853; -0.10191837147; -0.60191837147]);
  ([1; -1; -1], [], [0.91270581277; 0.05633883482; 0.03095535241], [1.57267000299; -1.92732999701; -2.42732999701])].

Definition square_root : list line := [
  ([1; -1; 0], [], [0.5; 0.25; 0.25], [0.75; -1.25; -0.25]);
  ([-0.5; 1; 0.5], [], [0.81567389606; 0.04794174621; 0.13638435773], [0.54170302296; 0.04170302296; 0.54170302296]);
  ([1; 0; -1], [], [0.55501026649; 0.16748460026; 0.27750513325], [1.26419788971; -0.23580211029; -0.73580211029]);
  ([1; -1; -1], [], [0.7263687789; 0.1552078512; 0.1184233699], [1.81146033191; -1.68853966809; -2.18853966809])].

Fixpoint played_nested prior s g t (game : list line) : Prop := match game with
  | [] => True
  | (_, _, p, regrets) :: rest => near (nested_player 3 prior s (S t) (nested_regret 3 prior s g t)) p 0 /\
      near (nested_regret 3 prior s g (S t)) regrets 0 /\ played_nested prior s g (S t) rest end.

Definition Short_nested_games : Prop := let prior := entries [0.5; 0.25; 0.25] in
  played_nested prior (nested_hedge 3) (gains_of free_of_n) 0 free_of_n /\
  played_nested prior (tuned_rule 1048576 2) (gains_of tuned) 0 tuned /\
  played_nested prior (root_2_rule 3) (gains_of square_root) 0 square_root.

(** The derivative weights, with the clock started at 0 and at 5. *)
Definition unshifted : list line := [
  ([1; -1; 0.5], [], [0.33333333333; 0.33333333333; 0.33333333333], [0.83333333333; -1.16666666667; 0.33333333333]);
  ([-0.5; 1; 0.25], [], [0.72436573831; 0; 0.27563426169], [0.62660763707; 0.12660763707; 0.87660763707]);
  ([1; 0.5; -1], [], [0.38064834186; 0.07530411541; 0.54404754273], [1.75235478024; 0.75235478024; 0.00235478024])].

Definition shifted : list line := [
  ([1; -1; 0.5], [], [0.33333333333; 0.33333333333; 0.33333333333], [0.83333333333; -1.16666666667; 0.33333333333]);
  ([-0.5; 1; 0.25], [], [0.71713340996; 0; 0.28286659004], [0.62118339081; 0.12118339081; 0.87118339081]);
  ([1; 0.5; -1], [], [0.38357042254; 0.07425039273; 0.54217918473], [1.74266695662; 0.74266695662; -0.00733304338])].

Fixpoint played_derivative s x (game : list line) : Prop := match game with
  | [] => True
  | (gains, _, p, regrets) :: rest =>
      let after := derivative_round 3 (s + 1) x (entries gains) in
      near (continuous_player 1 3 (s + 1) x) p 0 /\ near after regrets 0 /\
      played_derivative (s + 1) after rest end.

Definition Short_derivative_games : Prop :=
  played_derivative 0 (fun _ => 0) unshifted /\ played_derivative 5 (fun _ => 0) shifted.

(** The ladder rule's weights, with three learners: at b = 2, in the rounds 4, 16 and 100. *)
Definition ladder_states : list (R * list R * list R * list R) := [
  (4, [0.5; 0.25; 0.25], [1; -1; 0], [0.81097177820; 0.04993434277; 0.13909387903]);
  (16, [0.5; 0.25; 0.25], [3; -2; 0.5], [0.85170235253; 0.03264932659; 0.11564832088]);
  (100, [0.000001; 0.499999; 0.5], [40; 0; -10], [0.28658996726; 0.62932911591; 0.08408091682])].
Definition Short_ladder_games : Prop := List.Forall (fun '(t, prior, gains, p) =>
  near (ladder 3 (entries prior) 3 (2 / sqrt t) (t - 1) (entries gains)) p 0) ladder_states.
