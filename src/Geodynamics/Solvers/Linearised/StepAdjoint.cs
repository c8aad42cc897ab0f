using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>
/// The transpose of <see cref="TimeStep"/>, for steps that are given from the last to the first. Each step passes loads
/// on to the levels from which it was made.
/// </summary>
internal sealed class StepAdjoint(CoupledEquations equations, double tolerance)
{
    private readonly Dictionary<(double Time, FieldName Name), double[]> pending = [];
    private readonly Dictionary<Equation, FactorPolicy> policies = [];

    /// <summary>Goes back through the step that led to a history's present.</summary>
    /// <param name="history">The history.</param>
    /// <param name="misfit">
    /// The derivative of what that state adds to the misfit, at the present of the history.
    /// </param>
    /// <returns>The adjoints of the flow and, after the start, of the heat.</returns>
    public (Field Flow, Field? Heat) Reverse(History history, Cotangent misfit)
    {
        var time = history.Present.Time;
        Add(time, FieldName.Flow, 1, misfit.By(FieldName.Flow));
        Add(time, FieldName.Temperature, 1, misfit.By(FieldName.Temperature));
        if (misfit.OfHeatBalance != misfit)
        {
            Add(time, FieldName.Temperature, 1, misfit.OfHeatBalance.By(FieldName.Temperature));
            PassBack(misfit.OfHeatBalance, history.Derivatives);
        }

        var flow = Solve(misfit.State, equations.Momentum);
        Add(
            time,
            FieldName.Temperature,
            1,
            misfit.State.OfResidual(equations.Momentum, flow).By(FieldName.Temperature)
        );
        if (history.Levels.Length == 1)
            return (flow, null);

        var formula = history.Formula;
        var stepped = new LinearisedState(
            equations,
            history.AsStepped(formula),
            formula.Derivative(FieldName.Temperature)
        );
        var heat = Solve(stepped, equations.Heat);
        PassBack(stepped.OfResidual(equations.Heat, heat), formula);
        return (flow, heat);
    }

    /// <summary>
    /// The derivative by the coefficients of the temperature at the start, once that has been reversed too.
    /// </summary>
    public double[] ByTemperatureAt(double time) => pending[(time, FieldName.Temperature)];

    /// <summary>Passes a derivative of the heat equation to the levels that gave its past and its flow.</summary>
    private void PassBack(Cotangent cotangent, StepFormula formula)
    {
        var byPast = cotangent.ByValueOf(Input.Past, equations.Heat.Loads);
        foreach (var (earlier, weight) in formula.Times.Zip(formula.OnPast))
            Add(earlier, FieldName.Temperature, weight, byPast);
        var byFlow = cotangent.By(FieldName.Flow);
        foreach (var (earlier, weight) in formula.Times.Zip(formula.OnFlow))
            Add(earlier, FieldName.Flow, weight, byFlow);
    }

    private void Add(double time, FieldName name, double factor, double[] load)
    {
        if (!pending.TryGetValue((time, name), out var sum))
            pending[(time, name)] = sum = new double[load.Length];
        TensorPrimitives.MultiplyAdd(load, factor, sum, sum);
    }

    /// <summary>
    /// Solves with the transpose of an equation's own block, for all that has been passed to its unknown.
    /// </summary>
    private Field Solve(LinearisedState state, Equation equation)
    {
        pending.Remove((state.Table.Snapshot.Time, equation.Unknown), out var load);
        var storage = equation == equations.Momentum ? 0 : state.Derivative.Storage;
        if (!policies.TryGetValue(equation, out var policy) || !policy.Keeps(storage))
        {
            state.Factorise(equation);
            policy = new FactorPolicy(storage);
        }

        var response = equation.ApplyPreconditioner(load);
        var packing = Packing.Like(response);
        var solver = ConjugateResiduals.For(direction =>
            packing.Pack([
                -1
                    * equation.ApplyPreconditioner(
                        state.OfResidual(equation, packing.Unpack(direction)[0]).By(equation.Unknown)
                    ),
            ])
        );
        var adjoint = packing.Unpack(solver.Solve(packing.Pack([response]), tolerance))[0];

        // Even new factors need a second direction, since a solve starts from zero.
        policies[equation] = policy.After(extraCorrections: Math.Max(0, solver.Applications - 2));
        return adjoint;
    }
}
