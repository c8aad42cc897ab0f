using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>A state at a value of a parameter, with its equations and its flow's residual.</summary>
internal sealed record PathPoint(double Parameter, CoupledEquations Equations, Snapshot State, double FlowResidual = 0);

/// <summary>
/// Pseudo-arclength continuation (Keller, 1977). Each point is predicted along the tangent, and corrected by Newton's
/// method in the plane across it, so the parameter is free to turn back at a fold.
/// </summary>
/// <param name="discretise">The equations at any value of the parameter, all numbered alike.</param>
/// <param name="first">The value at the start.</param>
/// <param name="last">The other end of the range, all of which counts as much as a change of the whole state.</param>
/// <param name="tolerance">The relative change at which a point is taken.</param>
internal sealed class Continuation(
    Func<double, CoupledEquations> discretise,
    double first,
    double last,
    double tolerance
)
{
    private const int MostCorrections = 14;

    // A step aims at this turn of the tangent, in radians. One that turns by the second may have changed branch.
    private const double WantedTurn = 0.15;
    private const double LargestTurn = 0.5;
    private const double FirstShare = 0.2;
    private const double ShortestStep = 1e-6;

    private readonly double span = last - first;
    private readonly double lowest = Math.Min(first, last);
    private readonly double highest = Math.Max(first, last);
    private ArithmeticException? setback;

    /// <summary>The points after a start, up to where the parameter leaves the range, which is the last.</summary>
    public IEnumerable<PathPoint> Follow(PathPoint start, double longestStep)
    {
        var here = start;
        var bordered = new Bordered(this, here, across: null);
        var tangent = bordered.Tangent();
        var step = FirstShare * longestStep;
        while (step >= ShortestStep)
        {
            var guess = bordered.Moved(here, step, tangent);
            var isLast = guess.Parameter <= lowest || guess.Parameter >= highest;
            if (isLast)
                guess = bordered.Moved(
                    here,
                    (Math.Clamp(guess.Parameter, lowest, highest) - here.Parameter) / (span * tangent[^1]),
                    tangent
                ) with
                {
                    Parameter = Math.Clamp(guess.Parameter, lowest, highest),
                };
            var found = TryCorrect(guess, isLast ? null : here);
            var next = found?.Bordered.Tangent();
            var turn = next is null
                ? double.NaN
                : Math.Acos(Math.Min(1, Math.Abs(TensorPrimitives.CosineSimilarity<double>(tangent, next))));
            if (
                !(turn <= LargestTurn)
                || found!.Value.Point.Parameter < lowest
                || found.Value.Point.Parameter > highest
            )
            {
                step /= 2;
                continue;
            }

            (here, bordered) = found.Value;
            tangent = next!;
            yield return here;
            if (isLast)
                yield break;
            step = Math.Min(longestStep, step * Math.Clamp(WantedTurn / turn, 0.5, 2));
        }

        throw new ConvergenceException(
            Invariant($"The branch could not be followed beyond the parameter {here.Parameter:G6}. It may end, or ")
                + "have a corner. "
                + setback?.Message,
            [],
            setback
        );
    }

    /// <summary>The point of the branch that lies a share of the way between two of its points.</summary>
    public PathPoint Between(PathPoint first, PathPoint second, double share)
    {
        var state = first.State.Plus(share, first.Equations.Recast(second.State).Plus(-1, first.State));
        var guess = first with { Parameter = double.Lerp(first.Parameter, second.Parameter, share), State = state };
        return TryCorrect(guess, share < 0.5 ? second : first)?.Point
            ?? throw new ConvergenceException(
                Invariant($"The branch was lost near the parameter {guess.Parameter:G6}."),
                [],
                setback
            );
    }

    /// <summary>A point with the equations and the fixed values of its parameter.</summary>
    private PathPoint Settle(PathPoint point)
    {
        var equations = discretise(point.Parameter);
        return new PathPoint(point.Parameter, equations, equations.Recast(point.State));
    }

    /// <summary>
    /// Corrects a guess across the line from another point, or at its parameter if there is none. Null if that fails.
    /// </summary>
    private (PathPoint Point, Bordered Bordered)? TryCorrect(PathPoint guess, PathPoint? origin)
    {
        try
        {
            var point = Settle(guess);
            var line = origin is null ? null : new[] { origin, point };
            Bordered? last = null;

            // A corrector that needs damping has had too long a step, which is better taken again.
            var newton = new DampedNewton(new ConvergenceTest(tolerance), MostCorrections, mostHalvings: 0);
            return (newton.Solve(point, at => last = new Bordered(this, at, line)), last!);
        }
        catch (ArithmeticException exception)
        {
            setback = (exception as ConvergenceException)?.InnerException as ArithmeticException ?? exception;
            return null;
        }
    }

    /// <summary>
    /// The Jacobian with the parameter as one more unknown, and with one more equation, which keeps a change across a
    /// line.
    /// </summary>
    private sealed class Bordered : NewtonStep<PathPoint>
    {
        private readonly Continuation path;
        private readonly PathPoint point;
        private readonly double span;
        private readonly SteadyJacobian jacobian;
        private readonly Lazy<double[]> byParameter;
        private readonly double[] line;
        private readonly ConjugateResiduals solver;

        public Bordered(Continuation path, PathPoint point, PathPoint[]? across)
        {
            this.path = path;
            this.point = point;
            span = path.span;
            jacobian = new SteadyJacobian(point.Equations, point.State);
            byParameter = new Lazy<double[]>(() =>
            {
                var moved = path.Settle(point with { Parameter = point.Parameter + SteadyStep.Nudge * span });
                return Vectors.Difference(
                    jacobian.Residual,
                    jacobian.ResidualAt(moved.State, moved.Equations),
                    SteadyStep.Nudge
                );
            });
            line = across is [var from, var to]
                ? Unit([.. jacobian.Difference(from.State, to.State), (to.Parameter - from.Parameter) / span])
                : [.. new double[jacobian.Packing.Length], 1];
            solver = ConjugateResiduals.For(Times);
        }

        public override Defect[] Defects => field ??= jacobian.Defects();

        public override PathPoint Result => point with { FlowResidual = point.Equations.Momentum.LatestResidual };

        public override PathPoint Advance(double share) =>
            path.Settle(Moved(point, share, solver.Solve([.. jacobian.Residual, 0], SteadyNewtonStep.Forcing)));

        public override double Contraction(PathPoint trial) =>
            TensorPrimitives.Norm<double>(jacobian.ResidualAt(trial.State, trial.Equations))
            / TensorPrimitives.Norm<double>(jacobian.Residual);

        public double[] Tangent() =>
            Unit(solver.Solve([.. new double[jacobian.Packing.Length], 1], SteadyNewtonStep.Forcing));

        /// <summary>A point plus a multiple of a direction, still with its old equations.</summary>
        public PathPoint Moved(PathPoint origin, double factor, double[] direction) =>
            origin with
            {
                Parameter = origin.Parameter + factor * span * direction[^1],
                State = jacobian.Moved(origin.State, factor, direction),
            };

        private static double[] Unit(double[] vector)
        {
            TensorPrimitives.Divide(vector, TensorPrimitives.Norm<double>(vector), vector);
            return vector;
        }

        private double[] Times(ReadOnlySpan<double> direction)
        {
            var image = jacobian.Times(direction[..^1]);
            TensorPrimitives.MultiplyAdd(byParameter.Value, direction[^1], image, image);
            return [.. image, TensorPrimitives.Dot<double>(line, direction)];
        }
    }
}
