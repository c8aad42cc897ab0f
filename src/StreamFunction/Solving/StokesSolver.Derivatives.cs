namespace StreamFunction;

// The parts from which a coupled model builds Newton's method and its adjoint.
public sealed partial class StokesSolver
{
    private Assembler? loads;

    /// <summary>The residual l(v) − a(u, v) of a flow, for the basis function of every dof.</summary>
    public double[] Residual(StokesSolution flow)
    {
        lock (gate)
            return solver.Residual(discretisation.CreateForm(Sample(flow)), flow.Unknowns);
    }

    /// <summary>
    /// The change of the unknowns that the last factors give for a load, as <see cref="FormSolver.Respond"/> does.
    /// </summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public Field Respond(ReadOnlySpan<double> load)
    {
        lock (gate)
            return solver.Respond(load);
    }

    /// <summary>Prepares the transposed derivatives at a flow. They do not hold on to the factors.</summary>
    /// <param name="flow">A guess or a solution of this solver.</param>
    /// <param name="byViscosity">Whether to find the derivatives by the viscosity too, which doubles the work.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public LinearisedFlow Linearise(StokesSolution flow, bool byViscosity)
    {
        if (flow.Law.Memory is not null || discretisation.Boundary.IsDamped)
            throw new NotSupportedException("There is no derivative of a flow with a memory or a damped boundary.");
        lock (gate)
            return new LinearisedFlow(discretisation, loads ??= new Assembler(Space), flow.Sample(), byViscosity);
    }
}
