using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>Loads on the fields of some levels of a run, by their times and names.</summary>
internal sealed class LevelLoads : Dictionary<(double Time, FieldName Name), double[]>
{
    public void Add(double time, FieldName name, double factor, double[] load)
    {
        if (!TryGetValue((time, name), out var sum))
            this[(time, name)] = sum = new double[load.Length];
        TensorPrimitives.MultiplyAdd(load, factor, sum, sum);
    }

    public void Add(double factor, LevelLoads others)
    {
        foreach (var ((time, name), load) in others)
            Add(time, name, factor, load);
    }
}

/// <summary>
/// The transpose of <see cref="TimeStep"/> while any scalars are held, for steps that are given from the last to the
/// first. Each step passes loads on to the levels from which it was made.
/// </summary>
internal sealed class StepAdjoint(CoupledEquations equations, double tolerance)
{
    private readonly Dictionary<Equation, FactorPolicy> policies = [];

    /// <summary>Goes back through the step that led to a history's present.</summary>
    /// <param name="history">The history.</param>
    /// <param name="misfit">The derivative of what that state adds to the misfit, at the present of the history.</param>
    /// <param name="pending">
    /// The loads from later steps. Those on the fields that this step has solved are taken, and others are added.
    /// </param>
    /// <returns>The adjoints of the flow and, after the start, of the advected fields.</returns>
    public Dictionary<FieldName, Field> Reverse(History history, Cotangent misfit, LevelLoads pending)
    {
        var time = history.Present.Time;
        var advected = equations.AdvectedIn(history.Present);
        pending.Add(time, FieldName.Flow, 1, misfit.By(FieldName.Flow));
        PassOn(misfit);
        if (misfit.OfBalance != misfit)
        {
            PassOn(misfit.OfBalance);
            PassBack(misfit.OfBalance, history.Derivatives);
        }

        var adjoints = new Dictionary<FieldName, Field>
        {
            [FieldName.Flow] = Solve(misfit.State, [equations.Momentum], pending)[0],
        };
        PassOn(misfit.State.OfResidual(equations.Momentum, adjoints[FieldName.Flow]));
        if (history.Levels.Length == 1 || advected.Length == 0)
            return adjoints;

        var formula = history.Formula;
        var stepped = new LinearisedState(equations, history.AsStepped(formula), formula.Derivative);
        foreach (var (equation, adjoint) in advected.Zip(Solve(stepped, advected, pending)))
        {
            adjoints[equation.Unknown] = adjoint;
            PassBack(stepped.OfResidual(equation, adjoint), formula);
        }

        return adjoints;

        void PassOn(Cotangent cotangent)
        {
            foreach (var equation in advected)
                pending.Add(time, equation.Unknown, 1, cotangent.By(equation.Unknown));
        }

        // To the levels that gave a transport equation its past and its flow.
        void PassBack(Cotangent cotangent, StepFormula own)
        {
            foreach (var equation in advected)
            {
                var byPast = cotangent.ByValueOf(new Variable(Input.Past, equation.Unknown), equation.Loads);
                foreach (var (earlier, weight) in own.Times.Zip(own.OnPast))
                    pending.Add(earlier, equation.Unknown, weight, byPast);
            }

            var byFlow = cotangent.By(FieldName.Flow);
            foreach (var (earlier, weight) in own.Times.Zip(own.OnFlow))
                pending.Add(earlier, FieldName.Flow, weight, byFlow);
        }
    }

    /// <summary>Solves with the transpose of the block of some equations, for all that has been passed to their unknowns.</summary>
    private Field[] Solve(LinearisedState state, Equation[] block, LevelLoads pending)
    {
        var storage = block[0] == equations.Momentum ? 0 : state.Derivative.Storage;
        if (!policies.TryGetValue(block[0], out var policy) || !policy.Keeps(storage))
        {
            Array.ForEach(block, state.Factorise);
            policy = new FactorPolicy(storage);
        }

        var responses = Array.ConvertAll(block, equation =>
        {
            pending.Remove((state.Table.Snapshot.Time, equation.Unknown), out var load);
            return equation.ApplyPreconditioner(load);
        });

        // A field without a load of its own gets its size from the others.
        var lacksSize = block.Length > 1 && Array.Exists(responses, response => response.LargestMagnitude == 0);
        var packing = Packing.Like(
            lacksSize
                ? [.. responses.Zip(Image(responses), (own, image) => own.LargestMagnitude > 0 ? own : image)]
                : responses
        );
        var solver = ConjugateResiduals.For(direction => packing.Pack(Image(packing.Unpack(direction))));
        var adjoints = packing.Unpack(solver.Solve(packing.Pack(responses), tolerance));

        // Even new factors need a second direction, since a solve starts from zero.
        policies[block[0]] = policy.After(extraCorrections: Math.Max(0, solver.Applications - 2));
        return adjoints;

        Field[] Image(Field[] direction)
        {
            Cotangent[] rows = [.. block.Zip(direction, state.OfResidual)];
            return Array.ConvertAll(block, equation =>
                -1
                * equation.ApplyPreconditioner(
                    Vectors.AddTo(new double[equation.Space.DofCount], rows.Select(row => row.By(equation.Unknown)))
                )
            );
        }
    }
}
