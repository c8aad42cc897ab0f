namespace FemCore;

/// <summary>
/// Solves with one well-conditioned matrix, such as that of a projection, for many loads. Its mesh may move: the
/// pattern is analysed once, and factorised once for each mesh. Calls from several threads take turns.
/// Results use it for as long as they live, so its factors are left to the garbage collector.
/// </summary>
/// <param name="constrain">Fixes dofs of a space to zero, the same ones on every mesh.</param>
internal sealed class AuxiliarySolver(Func<Constraints, Constraints>? constrain = null)
{
    private readonly Lock gate = new();
    private Assembler? assembler;
    private Factorisation? factors;
    private object? factorised;

    /// <summary>The field, zero at the fixed dofs, that a matrix gives for a load.</summary>
    /// <param name="space">The space.</param>
    /// <param name="matrix">The form. It is factorised unless it and the space are those of the last call.</param>
    /// <param name="load">Gives the load on each dof, for which it may use the space's assembler.</param>
    public Field Solve(FunctionSpace space, Form matrix, Func<Assembler, double[]> load)
    {
        // A load may call a law, which may ask for a solve of its own.
        var own = AssemblerOf(space);
        var rightHandSide = own.Unknowns.Gather(load(own));

        // The thread that has the turn must not help with others' loops, which may ask for a solve too.
        using var alone = Parallelism.Limit(1);
        using var turn = gate.EnterScope();
        if (!(space, matrix).Equals(factorised))
        {
            factorised = null;
            var values = own.AssembleMatrix(matrix);
            factors ??= LinearSolver.Managed.Analyse(values.Pattern);
            factors.Factorise(values);
            factorised = (space, matrix);
        }

        return own.ToField(factors!.Solve(rightHandSide));
    }

    private Assembler AssemblerOf(FunctionSpace space)
    {
        using var turn = gate.EnterScope();
        if (assembler?.Space != space)
            assembler = assembler?.On(space) ?? new Assembler(space, constrain?.Invoke(new Constraints(space)));
        return assembler;
    }
}
