namespace Geodynamics;

/// <summary>
/// What stands for the momentum equation where the whole velocity is prescribed. Its unknown stays zero, and it never
/// assembles or factorises anything.
/// </summary>
internal sealed class KinematicFlow(StokesProblem problem, FlowConditions conditions, FlowDomain domain)
    : MomentumEquation(problem, conditions, domain)
{
    public override bool NeedsFactors(MaterialTable table, TimeDerivative derivative) => false;

    public override Field Adopt(Field field) => Initial();

    public override void Analyse() { }

    public override void Factorise(MaterialTable table, TimeDerivative derivative, Linearisation linearisation) { }

    public override (Field Result, Defect Defect) Correct(
        MaterialTable table,
        TimeDerivative derivative,
        Linearisation linearisation
    ) => (Initial(), new Defect("the flow", Change: 0) { Residual = () => 0 });

    public override double[] Residual(MaterialTable table, TimeDerivative derivative) => new double[Space.DofCount];

    public override Field ApplyPreconditioner(ReadOnlySpan<double> load) => Initial();
}
