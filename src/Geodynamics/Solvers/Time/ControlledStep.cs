namespace Geodynamics;

/// <summary>
/// The way from one state that the user sees to the next. It tries a step until one passes three checks: its solves
/// succeed, it has not stepped over anything that reads the time, and its error is within the accuracy. A fixed step
/// keeps its end, so it passes an interruption by substeps, and its error is only reported. An instance serves one step.
/// </summary>
internal sealed class ControlledStep
{
    private const int Retries = 5;
    private const double Shortening = 4;

    // The first-order substeps of a start are this many halvings shorter than the step. A fixed step of third order
    // has no control of their error, and needs them so short that it does not show.
    private const int StartHalvings = 2;
    private const int FixedStartHalvings = 6;

    // An error that is this many times the last step's suggests a jump.
    private const double Surprise = 10;

    // A step that has shrunk to this share of its first try holds a jump, whose error no step can make smaller.
    private const double Instant = 1e-9;

    private readonly History start;
    private readonly IReadOnlyList<StepPart> parts;
    private readonly EquationSolver solver;
    private readonly TimeStepping options;
    private readonly StepControl control;
    private readonly SolverWork workBefore;
    private readonly double firstLength;
    private readonly List<History> passed = [];
    private readonly ErrorFloor floor;
    private CoupledEquations equations;
    private History history;
    private StepTarget goal;
    private StepTarget target;
    private StepError error = StepError.None;
    private int rejections;
    private int failures;

    public ControlledStep(
        CoupledEquations equations,
        History start,
        IReadOnlyList<StepPart> parts,
        EquationSolver solver,
        TimeStepping options
    )
    {
        this.equations = equations;
        this.start = history = start;
        this.parts = parts;
        this.solver = solver;
        this.options = options;
        control = new StepControl(equations, start, options);
        floor = new ErrorFloor(options.Accuracy);
        goal = target = control.Propose();
        firstLength = Length;
        workBefore = equations.Work;

        // The levels of far shorter steps are no history for this one.
        if (start.Spaced(Length / TimeStep.LargestStepRatio).Length == 1 && !start.Restarts)
            history = start with { Event = start.Time };
    }

    /// <summary>Why a solve last failed, in this step or an earlier one.</summary>
    public Exception? LastFailure { get; set; }

    private bool IsFixed => options.FixedStep is not null;

    private double Length => target.Time - history.Time;

    /// <summary>The length below which the next shorter try would be lost in the rounding of the time.</summary>
    private double Shortest =>
        history.Restarts ? 10 * StepTarget.Apart(target.Time) : StepTarget.Apart(target.Time) / 10;

    private int Halvings =>
        Length <= StepTarget.Apart(history.Time) ? 0
        : IsFixed && parts.All(part => part.HighestOrder == StepFormula.HighestOrder) ? FixedStartHalvings
        : StartHalvings;

    /// <summary>The equations and the history at the end of the step.</summary>
    /// <exception cref="ConvergenceException">No step passes.</exception>
    public (CoupledEquations, History) Take()
    {
        while (true)
        {
            if (TrySolves() is not { } attempt || IsInterrupted(attempt) || !IsAccurate(attempt))
            {
                rejections++;
                continue;
            }

            passed.AddRange(attempt.Histories);
            (equations, history) = (attempt.Last.Equations, passed[^1]);
            error = StepError.Larger(error, attempt.Error);
            if (target.IsSeen)
                return (equations, Finish());
            target = goal;
        }
    }

    private Attempt? TrySolves()
    {
        var isVanishing = target.Limit == StepLimit.Accuracy && Length < History.Resolution(history.Time);
        if (!(Length > 0) || isVanishing)
            throw Standstill();

        try
        {
            equations.Laws.Readings.Clear();
            return Attempt.Take(new TimeStep(parts, solver, options), parts, equations, history, target, Halvings);
        }
        catch (Exception exception) when (MayBeTooLong(exception))
        {
            if (failures++ == Retries)
                throw new ConvergenceException(
                    Invariant($"The step from time {history.Time} failed at {failures} lengths, ")
                        + Invariant($"down to {Length:G3}: {exception.Message}"),
                    [],
                    exception
                );
            if (MaterialLaws.IsBadValue(exception))
                RequireValidLaws();

            LastFailure = exception;
            solver.Forget();
            goal = target = new StepTarget(history.Time + Length / Shortening, StepLimit.Failure);
            return null;
        }
    }

    /// <summary>
    /// A bad value of a law passes as itself once the retries are spent. So does any other refusal in a first try, which
    /// has no history to go by and may lead a user's function far out of its range.
    /// </summary>
    private bool MayBeTooLong(Exception exception) =>
        MaterialLaws.IsBadValue(exception) || (exception is ArgumentException && history.Restarts && !IsFixed)
            ? failures < Retries
            : exception is ArithmeticException;

    /// <summary>
    /// A shorter step helps only if a poor prediction has left the range of a law. One that fails on the accepted
    /// fields too is wrong, and throws here.
    /// </summary>
    private void RequireValidLaws()
    {
        var present = history.Present;
        var table = equations.Tabulate(present.At(target.LawTime, name => present[name], present.Compositions));
        foreach (var equation in equations.ActiveIn(present))
            equation.Residual(table, TimeDerivative.Steady);
    }

    /// <summary>Aims the next try at the first knot, jump or pulse that an attempt has stepped over, if there is one.</summary>
    private bool IsInterrupted(Attempt attempt)
    {
        var isSudden = attempt.Error.Relative > Math.Max(options.Accuracy, Surprise * (history.Report?.Error ?? 0));
        if (
            new ForcingScan(attempt.Last, history, parts).FirstStop(looksForJump: isSudden || history.Restarts)
            is not { } stop
        )
            return false;

        // An event at either end must come to lie outside the times that laws read, or it would hide what follows it.
        var before = (history, target);
        if (stop.Time <= history.Time + StepTarget.Apart(history.Time))
            history = stop.IsEvent ? history with { Event = Math.Max(history.Time, stop.Time) } : history;
        else if (stop.Time >= target.Time - StepTarget.Apart(target.Time))
            target = stop.IsEvent ? target with { IsEvent = true, Jump = Math.Min(target.Jump, stop.Time) } : target;
        else
            target = stop with { IsSeen = !IsFixed };
        return (history, target) != before;
    }

    /// <summary>Aims the next try at a shorter step if an attempt's error is too large.</summary>
    private bool IsAccurate(Attempt attempt)
    {
        if (IsFixed)
            return true;

        // A start may wake a flow of which the first proposal knew nothing.
        var crossing = history.Restarts ? control.CourantStep(attempt.Last.State) : double.PositiveInfinity;
        var isSmall = floor.Admits(attempt.Errors);
        if (isSmall && Length <= 2 * crossing)
            return true;
        if (
            !isSmall
            && parts.Any(part => part.HasErrorFloor)
            && floor.Add(target, Length, attempt.Errors) is { } longer
        )
        {
            target = longer;
            return false;
        }

        if (Length <= Math.Max(Instant * firstLength, Shortest))
            return PassesAsJump(attempt);

        // An error that has survived a shorter step does not fall at the order of the formulas.
        var order =
            rejections > 1 ? 0
            : history.Restarts ? 1
            : attempt.Last.Formula.Order;
        target = isSmall
            ? new StepTarget(history.Time + crossing, StepLimit.Courant)
            : control.Shorten(target, order, attempt.Error.Relative);
        return false;
    }

    /// <summary>A jump is an event like any other, and a start may hold one too. Another right after is an error that will not fall.</summary>
    private bool PassesAsJump(Attempt attempt)
    {
        if (!history.Restarts && start.Report is { Limit: StepLimit.Accuracy } last && last.Error > options.Accuracy)
            throw OutOfReach(attempt.Error, Length);

        var passes = history.Restarts || target.IsEvent;
        target = target with { Limit = StepLimit.Accuracy, IsEvent = target.IsEvent || !history.Restarts };
        return passes;
    }

    private History Finish()
    {
        var work = equations.Work - workBefore;
        var report = new StepReport
        {
            Length = history.Time - start.Time,
            Limit = target.Limit,
            Order = history.Order,
            Error = error.Relative,
            ErrorSource = error.Source,
            Rejections = rejections,
            Iterations = work.Corrections,
            Factorisations = work.Factorisations,
        };

        // A step that a given time has cut to a sliver says nothing about the next.
        var isSliver = target.IsCut && !start.Restarts && report.Length < start.Forecast?.Length / Shortening;
        return history with
        {
            Steps = start.Steps + 1,
            Report = report,
            Forecast = isSliver ? start.Forecast : floor.Discount(history.Forecast!),
            Substeps = [.. passed[..^1]],
        };
    }

    private ConvergenceException OutOfReach(StepError left, double length) =>
        new(
            Invariant($"At time {history.Time}, the accuracy {options.Accuracy:0.#e+0} cannot be reached: ")
                + Invariant($"the error of {left.Source} is still {left.Relative:0.0e+0} in a step of {length:G3}. ")
                + "It may grow without bound, or a law may jump back and forth. "
                + "Smooth that law, ask for less, or set a FixedStep.",
            [],
            LastFailure
        );

    private Exception Standstill()
    {
        if (MaterialLaws.IsBadValue(LastFailure))
            return LastFailure!;
        if (start.Report is { } last && target.Limit == StepLimit.Accuracy)
            return OutOfReach(new StepError(last.ErrorSource, last.Error), last.Length);

        var cause = LastFailure is null
            ? "The step is too short for so late a time, or the solution grows without bound."
            : $"The last step to fail said: {LastFailure.Message}";
        return new ConvergenceException(
            Invariant($"At time {history.Time}, the step no longer changes the time. {cause}"),
            [],
            LastFailure
        );
    }
}
