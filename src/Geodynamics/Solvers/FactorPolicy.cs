using System.Collections.Immutable;

namespace Geodynamics;

/// <summary>
/// The one place that decides when to factorise anew, and when a solve is done. Every correction passes through it, so
/// it knows where each equation's factors were made. A small correction ends a solve only if the coefficients have
/// stayed so close to those of the factors that the error must be small too.
/// </summary>
internal sealed class FactorPolicy(CoupledEquations equations)
{
    // A small change from factors that are at most this much too stiff still means a small error.
    private const double TrustedStaleness = 8;

    // Factors are renewed once their age has cost about twice as much as new ones do.
    private const int MostExtraCorrections = 8;

    // Factors for a time step of another length converge slowly.
    private const double LargestStorageMismatch = 0.2;

    // A change of less than this share of a field is the rounding of its values. A field that dies away loses even more
    // digits.
    private const double RoundOff = 5e-14;
    private const double Underflow = 1e-280;

    private readonly Dictionary<Equation, (Snapshot State, double Storage)> lastCorrections = [];

    public CoupledEquations Equations => equations;

    /// <summary>Where the factors were made, by the name of the equation.</summary>
    public ImmutableDictionary<string, FactorOrigin> Origins { get; private set; } =
        ImmutableDictionary<string, FactorOrigin>.Empty;

    /// <summary>The change of an equation's unknown, relative to its scale, which may be kept within bounds.</summary>
    public static double RelativeChange(
        Equation equation,
        Field before,
        Field after,
        double smallestScale = 0,
        double largestScale = double.PositiveInfinity
    )
    {
        var change = equation.Size(after - before);
        if (change <= RoundOff * equation.Size(after) + Underflow)
            return 0;
        var scale = Math.Min(Math.Max(equation.Scale(after), smallestScale), largestScale);
        return change / Math.Max(scale, change / 2);
    }

    public static bool IsForAnotherStep(double storageOfFactors, double storage) =>
        Math.Abs(storageOfFactors - storage) > LargestStorageMismatch * storage;

    /// <summary>Makes the factors that an earlier run had.</summary>
    public void Restore(ImmutableDictionary<string, FactorOrigin> origins)
    {
        foreach (var equation in equations.All)
        {
            if (origins.GetValueOrDefault(equation.Name) is { } origin)
                equation.Factorise(
                    equations.Tabulate(origin.State),
                    new TimeDerivative(origin.Storage, Past: null),
                    origin.Linearisation
                );
        }

        Origins = origins;
    }

    /// <summary>Asks for new factors, as after a failure.</summary>
    public void Forget() => Origins = Origins.Clear();

    /// <summary>A state after one correction of one equation's unknown.</summary>
    public Snapshot Correct(Equation equation, Snapshot state, TimeDerivative derivative, Linearisation linearisation)
    {
        var table = equations.Tabulate(state);
        if (!equation.HasFactors)
            return state.With(equation.Unknown, equation.Correct(table, derivative, linearisation));
        if (linearisation == Linearisation.Previous && equation.NeedsFactors(table))
            linearisation = Linearisation.Picard;
        var corrected = equation.Correct(table, derivative, linearisation);
        if (linearisation != Linearisation.Previous)
            Origins = Origins.SetItem(equation.Name, new FactorOrigin(state, derivative.Storage, linearisation));
        lastCorrections[equation] = (state, derivative.Storage);
        return state.With(equation.Unknown, corrected);
    }

    /// <summary>Whether the last correction of each equation says how large its error is.</summary>
    public bool TrustsAllFactors() => equations.All.Where(equation => equation.HasFactors).All(TrustsFactors);

    /// <summary>
    /// Solves one equation of a time step from a close guess, with the factors of earlier steps while those serve.
    /// </summary>
    /// <param name="equation">The equation.</param>
    /// <param name="guess">The state, of which only this equation's unknown changes.</param>
    /// <param name="derivative">The formula for that unknown's time derivative.</param>
    /// <param name="tolerance">The relative change at which to stop.</param>
    /// <param name="measure">The relative change between two values of the unknown.</param>
    public Snapshot Solve(
        Equation equation,
        Snapshot guess,
        TimeDerivative derivative,
        double tolerance,
        Func<Field, Field, double> measure
    )
    {
        var corrections = 0;
        var iteration = new NonlinearIteration(Step)
        {
            Tolerance = tolerance,
            Measure = (before, after) => measure(before[0], after[0]),
            TrustsOldFactors = () => TrustsFactors(equation),
        };
        var first = KeepsFactors(equation, derivative.Storage) ? Linearisation.Previous : Linearisation.Newton;
        return guess.With(equation.Unknown, iteration.Run([guess[equation.Unknown]], first)[0]);

        Field[] Step(IReadOnlyList<Field> unknown, Linearisation linearisation)
        {
            if (corrections++ > 0 && linearisation == Linearisation.Previous)
                CountExtraCorrection(equation);
            return
            [
                Correct(equation, guess.With(equation.Unknown, unknown[0]), derivative, linearisation)[
                    equation.Unknown
                ],
            ];
        }
    }

    private bool KeepsFactors(Equation equation, double storage) =>
        Origins.GetValueOrDefault(equation.Name) is { ExtraCorrections: < MostExtraCorrections } origin
        && !IsForAnotherStep(origin.Storage, storage);

    private bool TrustsFactors(Equation equation)
    {
        var (state, storage) = lastCorrections[equation];
        return equation.Staleness(
                Origins[equation.Name],
                new MaterialTable(equations.Laws, equations.Layer, state),
                storage
            ) <= TrustedStaleness;
    }

    private void CountExtraCorrection(Equation equation)
    {
        var origin = Origins[equation.Name];
        Origins = Origins.SetItem(equation.Name, origin with { ExtraCorrections = origin.ExtraCorrections + 1 });
    }
}
