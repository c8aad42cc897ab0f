namespace Geodynamics;

/// <summary>
/// Solves Jᵀ λ + ∂F/∂x = 0 for the coupled steady equations. Then dF = ∂F + λ·∂R for any change of the model. One
/// correction of each equation in turn, in the reverse order, preconditions it.
/// </summary>
/// <param name="state">The steady state.</param>
/// <param name="coarse">
/// The same on a far coarser mesh, if there is one, which then does what the coupling takes many sweeps for.
/// </param>
internal sealed class SteadyAdjoint(LinearisedState state, LinearisedState? coarse = null)
{
    private readonly Equation[] order = [.. state.Equations.FieldsIn(state.Table.Snapshot).Reverse()];

    /// <summary>The adjoint of each field, while any scalars are held.</summary>
    public Dictionary<FieldName, Field> Solve(Cotangent functional, double tolerance)
    {
        Factorise();
        var loads = Array.ConvertAll(order, equation => functional.By(equation.Unknown));

        // A functional of the flow alone reaches the heat in the second sweep, and only then is its size known.
        var first = Sweep(null, loads);
        var sized = Array.TrueForAll(first, field => field.LargestMagnitude > 0) ? first : Sweep(first, loads);
        var packing = Packing.Like(sized);
        var solver = SolverIn(packing, coarse is null ? null : new SteadyAdjoint(coarse).Corrector(packing, sized));
        var adjoints = packing.Unpack(solver.Solve(packing.Pack(first), tolerance));

        // GCR only updates its residual, in which the sizes are guesses. Sweeps from its result meet the true one.
        var iteration = new MixedFixedPoint(Step, new ConvergenceTest(EquationSolver.ToleranceMargin * tolerance))
        {
            Description = ("The adjoint", ""),
        };
        return order.Select(equation => equation.Unknown).Zip(iteration.RunLinear(adjoints)).ToDictionary();

        Iterate Step(IReadOnlyList<Field> before, Linearisation _)
        {
            var after = Sweep([.. before], loads);
            double[] changes = [.. order.Select((equation, index) => equation.Change(before[index], after[index]))];
            return new Iterate(after, [.. order.Select(Judge)]);

            Defect Judge(Equation equation, int index)
            {
                var lagsBehind = changes[index] >= tolerance && changes.Min() < tolerance;
                var isEcho =
                    lagsBehind && equation.Size(after[index] - before[index]) < tolerance * Echo(equation, after);
                return new Defect($"the adjoint of {equation.Unknown.Noun}", isEcho ? 0 : changes[index]);
            }
        }
    }

    /// <summary>
    /// The response of one adjoint to errors in the others that are as large as those themselves. An adjoint that
    /// should be zero, as a conserved flux has for the flow, can only be known on this scale.
    /// </summary>
    private double Echo(Equation equation, Field[] adjoints)
    {
        var load = new double[equation.Space.DofCount];
        foreach (var (other, adjoint) in order.Zip(adjoints).Where(pair => pair.First != equation))
        {
            var error = adjoint.LargestMagnitude * new Field(Probe.Noise(adjoint.Values.Length), adjoint.Space);
            Vectors.AddTo(load, state.OfResidual(other, error).By(equation.Unknown));
        }

        return equation.Size(equation.ApplyPreconditioner(load));
    }

    /// <summary>Factors of the flow that the solve has left serve as they are.</summary>
    private void Factorise()
    {
        var momentum = state.Equations.Momentum;
        foreach (var equation in order.Where(equation => equation != momentum || !momentum.HasCloseFactors))
            state.Factorise(equation);
    }

    private ConjugateResiduals SolverIn(Packing packing, LinearMap? improve) =>
        ConjugateResiduals.For(
            direction => Vectors.Difference(direction, packing.Pack(Sweep(packing.Unpack(direction), null))),
            improve
        );

    /// <summary>What adds to a change on a finer mesh all that later sweeps would, as this mesh sees it.</summary>
    private LinearMap Corrector(Packing finePacking, Field[] fine)
    {
        Factorise();
        var packing = Packing.Like(Restrict(fine));
        var solver = SolverIn(packing, improve: null);
        return residual =>
        {
            var changes = finePacking.Unpack(residual);
            var load = packing.Pack(Restrict(changes));
            var sum = solver.Solve(load, SteadyNewtonStep.Forcing);
            var later = packing.Unpack(Vectors.Difference(sum, load));
            return finePacking.Pack(changes.Zip(later, (change, added) => change + added.TransferTo(change.Space)));
        };

        Field[] Restrict(Field[] fields) =>
            [.. fields.Zip(order, (field, equation) => field.TransferTo(equation.Space))];
    }

    /// <summary>Corrects each adjoint in turn. Null stands for zeros.</summary>
    private Field[] Sweep(Field[]? adjoints, double[][]? loads)
    {
        var corrected = new Field[order.Length];
        var rows = order
            .Select((equation, index) => adjoints is null ? null : state.OfResidual(equation, adjoints[index]))
            .ToArray();
        foreach (var (index, equation) in order.Index())
        {
            double[] residual = loads is null ? new double[equation.Space.DofCount] : [.. loads[index]];
            Vectors.AddTo(residual, rows.Select(row => row?.By(equation.Unknown)));
            var change = equation.ApplyPreconditioner(residual);
            corrected[index] = adjoints is null ? change : adjoints[index] + change;
            if (index < order.Length - 1)
                rows[index] = state.OfResidual(equation, corrected[index]);
        }

        return corrected;
    }
}
