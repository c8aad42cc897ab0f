using System.Collections.Immutable;

namespace Geodynamics;

/// <summary>
/// Corrects and solves one equation at a time, with the factors of earlier steps while the <see cref="FactorPolicy"/>
/// keeps them. Every correction passes through it, so it knows where each equation's factors were made.
/// </summary>
internal sealed class EquationSolver
{
    /// <summary>How many times its tolerance a solution's error may be in another norm, or under other factors.</summary>
    public const double ToleranceMargin = 100;

    /// <summary>Where the factors were made, by the name of the equation.</summary>
    public ImmutableDictionary<string, FactorOrigin> Origins { get; private set; } = [];

    /// <summary>Makes the factors that an earlier run had.</summary>
    public void Restore(CoupledEquations equations, ImmutableDictionary<string, FactorOrigin> origins)
    {
        foreach (var (name, origin) in origins)
        {
            try
            {
                var then = equations.MovedTo(origin.State.Layer.Motion);
                var table = then.Tabulate(then.OnSameNodes(origin.State));
                var derivative = new TimeDerivative(origin.Policy.Storage, Past: null);
                then.All.Single(equation => equation.Name == name).Factorise(table, derivative, origin.Linearisation);
                Origins = Origins.SetItem(name, origin);
            }
            catch (Exception exception) when (exception is not (OperationCanceledException or OutOfMemoryException))
            {
                // A model need not be defined before the time at which it takes over, and new factors serve as well.
            }
        }
    }

    /// <summary>Asks for new factors, as after a failure.</summary>
    public void Forget() => Origins = Origins.Clear();

    /// <summary>A table's state after one correction of an equation's unknown, and what that shows.</summary>
    /// <param name="equation">The equation.</param>
    /// <param name="table">The state.</param>
    /// <param name="derivative">The formula for the unknown's time derivative.</param>
    /// <param name="linearisation">Whether to factorise first.</param>
    /// <param name="smallestScale">The size below which the unknown's change and residual count as absolute.</param>
    public (Snapshot State, Defect Defect) Correct(
        Equation equation,
        MaterialTable table,
        TimeDerivative derivative,
        Linearisation linearisation,
        double smallestScale = 0
    )
    {
        var state = table.Snapshot;
        if (linearisation == Linearisation.Previous && equation.NeedsFactors(table, derivative))
            linearisation = Linearisation.Picard;
        var (result, defect) = equation.Correct(table, derivative, linearisation);
        if (linearisation != Linearisation.Previous)
            Origins = Origins.SetItem(
                equation.Name,
                new FactorOrigin(state, linearisation, new FactorPolicy(derivative.Storage))
            );

        var size = equation.Scale(result);
        var residual = defect.Residual;
        defect = defect with
        {
            Change = equation.Change(state[equation.Unknown], result, smallestScale),
            Residual =
                residual is not null && size < smallestScale ? () => size / smallestScale * residual() : residual,
        };
        return (state.With(equation.Unknown, result), defect);
    }

    /// <summary>Solves some equations of a time step together, from a close guess of which only their unknowns change.</summary>
    /// <param name="equations">The equations, which are corrected in turn.</param>
    /// <param name="guess">The state.</param>
    /// <param name="storage">The coefficient of each unknown in its time derivative.</param>
    /// <param name="tolerance">The relative change at which to stop.</param>
    /// <param name="correct">Calls <see cref="Correct"/> on a state.</param>
    public Snapshot Solve(
        Equation[] equations,
        Snapshot guess,
        double storage,
        double tolerance,
        Func<Equation, Snapshot, Linearisation, (Snapshot State, Defect Defect)> correct
    )
    {
        var test = new ConvergenceTest(tolerance);
        var first = Array.TrueForAll(equations, KeepsFactors) ? Linearisation.Previous : Linearisation.Newton;
        var old = equations.ToDictionary(each => each, each => Origins.GetValueOrDefault(each.Name)?.Policy ?? default);
        int? wasted = null;
        var solution = new MixedFixedPoint(Step, test).Run(Unknowns(guess), first);
        if (wasted is { } count)
            Update((equation, policy) => old[equation].Renewed(storage, count).After(policy.ExtraCorrections));
        return With(solution);

        bool KeepsFactors(Equation equation) =>
            Origins.GetValueOrDefault(equation.Name) is { } last
            && last.Policy.Keeps(storage)
            && equation.SharesMatrix(guess, last.State);

        Field[] Unknowns(Snapshot state) => Array.ConvertAll(equations, equation => state[equation.Unknown]);

        Snapshot With(IReadOnlyList<Field> unknowns) =>
            guess.Map(name =>
                Array.FindIndex(equations, each => each.Unknown == name) is var index and >= 0
                    ? unknowns[index]
                    : guess[name]
            );

        void Update(Func<Equation, FactorPolicy, FactorPolicy> change)
        {
            foreach (var equation in equations)
            {
                var origin = Origins[equation.Name];
                Origins = Origins.SetItem(equation.Name, origin with { Policy = change(equation, origin.Policy) });
            }
        }

        Iterate Step(IReadOnlyList<Field> unknowns, Linearisation linearisation)
        {
            if (linearisation != Linearisation.Previous)
                wasted ??= test.History.Count;
            else if (test.History.Count > 0)
                Update((_, policy) => policy.After(1));

            var state = With(unknowns);
            var defects = new Defect[equations.Length];
            for (var index = 0; index < equations.Length; index++)
                (state, defects[index]) = correct(equations[index], state, linearisation);
            return new Iterate(Unknowns(state), defects);
        }
    }
}
