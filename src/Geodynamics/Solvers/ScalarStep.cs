namespace Geodynamics;

/// <summary>One step of a <see cref="ScalarSolve"/>. The fields answer a trial only when it is judged, where a failure just shortens the step.</summary>
internal sealed class ScalarStep(
    ScalarEquation equation,
    Func<Snapshot, History> respond,
    Lazy<History> present,
    double[] residual,
    Func<double[], Field> changeFor,
    ConvergenceTest test
) : NewtonStep<Lazy<History>>
{
    private readonly Field values = present.Value.Present.Scalars!;
    private readonly Field change = changeFor(residual);

    /// <summary>The first change is always taken, or the guesses' errors would add up over the steps of a run.</summary>
    public override Defect[] Defects =>
        [
            new(
                equation.Unknown.Noun,
                test.History.Count == 0 && Length(change) > ConvergenceTest.RoundOff
                    ? Math.Max(Length(change), test.Tolerance)
                    : Length(change)
            )
            {
                Noise = Noise,
            },
        ];

    public override Lazy<History> Result => present;

    private double Noise => EquationSolver.ToleranceMargin * test.Tolerance;

    public override Lazy<History> Advance(double share) =>
        new(() => respond(present.Value.Present.With(FieldName.Scalars, values.Plus(share, change))));

    /// <summary>Any gain will do, since a step that falls short tells the next one its slope.</summary>
    public override double Contraction(Lazy<History> trial) =>
        Length(change) <= Noise || Length(changeFor(equation.Residual(trial.Value))) < Length(change) ? 0 : 1;

    private double Length(Field step) => equation.Distance(values + step, values);
}
