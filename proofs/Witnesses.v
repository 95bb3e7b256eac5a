(** Every set of hypotheses in the statements can be met. *)
From Experts Require Export Potential.

Theorem Hypotheses_can_be_met_holds : Hypotheses_can_be_met.
Proof.
  intros n t N T. pose proof (sqrt_lt_R0 t T). pose proof (below_n 0 n (has_first n N)).
  conjuncts.
  - exists n, e. intros i Hi. unfold dot. split; intros; rewrite sum_e by auto; [apply e_same|].
    unfold e. now rewrite Nat.eqb_sym.
  - exists 1%nat, (fun i _ => (-1) ^ i). intros i _. unfold dot. simpl. split; intros; [|ring].
    rewrite <- Rpow_mult_distr. replace (-1 * -1) with 1 by ring. rewrite pow1. ring.
  - exists 1. auto using Rlt_0_1.
  - exists 1. auto using Rlt_0_1.
  - intros s i _. apply SIN_bound.
  - now apply phi_concave.
  - unfold Phi. rewrite sum_const, phi_flat; nra.
  - rewrite sum_const, phi_flat; nra.
  - split; [now apply uniform_simplex|discriminate].
Qed.
