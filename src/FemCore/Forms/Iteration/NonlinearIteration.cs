namespace FemCore;

/// <summary>
/// Drives a step, such as a <see cref="FormSolver.Correct(Form, Field)"/> for each of some coupled fields, to its fixed point.
/// Far from it, every step is a damped Picard step. Near it, the factors of one Newton linearisation are kept and the steps
/// are mixed by Anderson's method. If that stops gaining, it linearises again, and after that falls back on mixed Picard steps.
/// </summary>
/// <param name="step">Returns better fields than it is given, and first factorises if it is told to.</param>
public sealed class NonlinearIteration(Func<IReadOnlyList<Field>, Linearisation, IReadOnlyList<Field>> step)
{
    private const double Near = 0.05;
    private const int Depth = 20;

    /// <summary>The largest change of any dof at which to stop, relative to its field's largest magnitude. The default is 1e-8.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>The number of steps after which to give up. The default is 300.</summary>
    public int MaximumIterations { get; init; } = 300;

    /// <summary>The share of each change that is taken far from the solution, above 0 and at most 1. The default is 1.</summary>
    public double Damping { get; init; } = 1;

    /// <summary>For each field, the magnitude below which its changes count as absolute, so that it may converge to zero. By default 0.</summary>
    public IReadOnlyList<double>? SmallestScales { get; init; }

    /// <summary>Is told the relative change of each step, on the calling thread.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Iterates from a guess, and returns the result of the step that met the tolerance.</summary>
    /// <param name="guess">The fields to start from.</param>
    /// <param name="first">The first step's matrix: Picard for a rough guess, and Newton or the previous one for a close guess.</param>
    /// <param name="cancellationToken">Is checked before each step.</param>
    /// <exception cref="ConvergenceException">The tolerance was not reached; it has the history.</exception>
    public IReadOnlyList<Field> Run(IReadOnlyList<Field> guess, Linearisation first = Linearisation.Picard, CancellationToken cancellationToken = default)
    {
        if (!(Tolerance > 0 && Damping is > 0 and <= 1 && MaximumIterations > 0 && (SmallestScales?.Count ?? guess.Count) == guess.Count))
            throw new InvalidOperationException(
                "An iteration needs a positive tolerance and limit, a damping in (0, 1], and one smallest scale for each field.");
        var run = new State(this, step, guess, cancellationToken);
        for (var linearisation = first; linearisation != Linearisation.Picard;)
        {
            var before = run.BestChange;
            if (run.Mix(linearisation, Linearisation.Previous, patience: linearisation == Linearisation.Previous ? 4 : 12))
                return run.Iterate;
            linearisation = run.BestChange < 0.5 * before && (run.BestChange < Near || linearisation == Linearisation.Previous)
                ? Linearisation.Newton
                : Linearisation.Picard;
        }

        for (var near = Near; ; near /= 4)
        {
            if (run.Approach(near))
                return run.Iterate;
            for (var before = double.PositiveInfinity; run.BestChange < 0.1 * before;)
            {
                before = run.BestChange;
                if (run.Mix(Linearisation.Newton, Linearisation.Previous, patience: 12))
                    return run.Iterate;
            }

            if (run.Mix(Linearisation.Picard, Linearisation.Picard, patience: 25))
                return run.Iterate;
        }
    }

    /// <summary>One run. Each phase returns whether it has converged, and otherwise leaves its best iterate.</summary>
    private sealed class State(
        NonlinearIteration options, Func<IReadOnlyList<Field>, Linearisation, IReadOnlyList<Field>> step, IReadOnlyList<Field> guess, CancellationToken cancellationToken)
    {
        private readonly IReadOnlyList<double> floors = options.SmallestScales ?? new double[guess.Count];
        private readonly List<double> changes = [];
        private AndersonMixing? mixing;

        public IReadOnlyList<Field> Iterate { get; private set; } = guess;

        public double BestChange { get; private set; } = double.PositiveInfinity;

        public bool Approach(double near)
        {
            do
            {
                var result = Step(Iterate, Linearisation.Picard);
                BestChange = changes[^1];
                Iterate = BestChange < options.Tolerance ? result : [.. Iterate.Zip(result, (old, next) => old + options.Damping * (next - old))];
            }
            while (BestChange >= Math.Max(near, options.Tolerance));
            return BestChange < options.Tolerance;
        }

        /// <summary>Mixes steps for as long as every <paramref name="patience"/> of them gain a digit.</summary>
        public bool Mix(Linearisation first, Linearisation later, int patience)
        {
            (mixing ??= new(Depth, floors)).Reset();
            var (iterate, best) = (Iterate, new List<double>());
            while (best.Count <= patience || best[^1] < 0.1 * best[^(patience + 1)])
            {
                IReadOnlyList<Field> result;
                try
                {
                    result = Step(iterate, best.Count == 0 ? first : later);
                }
                catch (Exception exception) when (best.Count > 0 && exception is ArithmeticException and not ConvergenceException)
                {
                    // Mixing has extrapolated to a state that makes no sense.
                    break;
                }

                if (changes[^1] < options.Tolerance)
                {
                    Iterate = result;
                    return true;
                }

                if (best.Count == 0 || changes[^1] < BestChange)
                    (Iterate, BestChange) = (iterate, changes[^1]);
                best.Add(BestChange);
                if (changes[^1] > 0.5)
                    break;
                iterate = mixing.Next(iterate, result);
            }

            return false;
        }

        private IReadOnlyList<Field> Step(IReadOnlyList<Field> iterate, Linearisation linearisation)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (changes.Count == options.MaximumIterations)
                throw new ConvergenceException(
                    Invariant($"The iteration did not reach a relative change of {options.Tolerance:0.#e+0} in {changes.Count} steps."), changes);
            var result = step(iterate, linearisation);
            changes.Add(iterate.Select((field, index) => FieldChange.Relative(field, result[index], floors[index])).Max());
            options.Progress?.Report(changes[^1]);
            return result;
        }
    }
}
