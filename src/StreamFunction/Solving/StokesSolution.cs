namespace StreamFunction;

/// <summary>
/// A flow, and what follows from it. Immutable and safe to share between threads; the costly parts are computed on
/// first use.
/// </summary>
public sealed partial class StokesSolution
{
    private readonly Discretisation discretisation;
    private readonly Func<MeshPoint, Vector2D>? force;
    private readonly bool isWriter;

    // Unlike Lazy, LazyInitializer does not keep an exception, so a part that was cancelled can be asked for again.
    // Each has its own lock, since threads that help with one part may ask for another.
    private (Field? Value, object? Lock) streamFunction;
    private (Field? Value, object? Lock) pressure;
    private (ViscositySamples? Value, object? Lock) averages;
    private StrongBox<double>? rootMeanSquareVelocity;
    private StrongBox<double>? dissipation;

    internal StokesSolution(
        Discretisation discretisation,
        Field unknowns,
        Viscosity viscosity,
        Func<MeshPoint, Vector2D>? force,
        bool isWriter
    )
    {
        this.discretisation = discretisation;
        this.force = force;
        this.isWriter = isWriter;
        Unknowns = unknowns;
        Law = viscosity;
        Velocity = discretisation.Velocity(unknowns);
    }

    /// <summary>The mesh.</summary>
    public Mesh Mesh => Unknowns.Space.Mesh;

    /// <summary>
    /// What the method solved for: the stream function (over 2πx around an axis), or for Taylor–Hood (u_x, u_y, P).
    /// </summary>
    public Field Unknowns { get; }

    /// <summary>The velocity u.</summary>
    public VectorField Velocity { get; }

    /// <summary>
    /// φ with u = (∂φ/∂y, −∂φ/∂x), which is zero at the lowest point of any wall. In compressible or axisymmetric flow,
    /// its difference between two points is the mass that passes between them. For Taylor–Hood it is a least-squares
    /// fit. Around an axis, the velocity is also divided by 2πx.
    /// </summary>
    public Field StreamFunction =>
        streamFunction.Value ?? Once(ref streamFunction, () => discretisation.StreamFunction(Unknowns));

    /// <summary>
    /// The pressure P, with zero mean unless a boundary is open. For C0-RIPG it is discontinuous, of degree p − 2
    /// unless it has a weight.
    /// </summary>
    public Field Pressure =>
        pressure.Value ?? Once(ref pressure, () => discretisation.Pressure(Unknowns, () => Sample()));

    /// <summary>The root of the mean of |u|² over the volume.</summary>
    public double RootMeanSquareVelocity =>
        (
            rootMeanSquareVelocity ??= new StrongBox<double>(
                Math.Sqrt(OverCells(point => Velocity.Value(point).LengthSquared) / Volume)
            )
        ).Value;

    /// <summary>∫ 2μ ε:ε over the cells, with the deviator of ε. In a layered medium it is ∫ τ:ε.</summary>
    public double Dissipation =>
        (
            dissipation ??= new StrongBox<double>(
                OverCells(point =>
                    2
                    * Viscosity(point)
                    * Math.Pow(Velocity.DeviatorNorm(point), 2)
                    * Law.ShareOfDissipation(point, Velocity)
                )
            )
        ).Value;

    internal Viscosity Law { get; }

    /// <inheritdoc cref="Coefficients.Drags"/>
    internal Func<MeshPoint, Vector2D>[] Drags { get; private init; } = [];

    /// <summary>Finds drags that the force holds already, and that only a matrix must be told of.</summary>
    internal Func<Func<MeshPoint, Vector2D>[]>? DragsInForce { get; private init; }

    internal Kinematics Kinematics => discretisation.Kinematics;

    private double Volume => Kinematics.IsWeighted ? OverCells(_ => 1) : Mesh.Area;

    private ViscositySamples Averages => averages.Value ?? Once(ref averages, () => Sample().Viscosity);

    /// <summary>The strain rate ε = (∇u + ∇uᵀ)/2.</summary>
    public Tensor2D StrainRate(MeshPoint point) => Velocity.Gradient(point).SymmetricPart();

    /// <summary>The strain rate at a position in the mesh.</summary>
    public Tensor2D StrainRate(Vector2D position) => StrainRate(Mesh.PointAt(position));

    /// <summary>The viscosity at a position in the mesh.</summary>
    public double Viscosity(Vector2D position) => Viscosity(Mesh.PointAt(position));

    /// <summary>The stress at a position in the mesh.</summary>
    public Tensor2D Stress(Vector2D position) => Stress(Mesh.PointAt(position));

    /// <summary>The viscosity μ, after any averaging.</summary>
    public double Viscosity(MeshPoint point) =>
        Law.Averaging is null ? Law.At(point, Velocity).Value : Averages.InCell(point.Cell)[0];

    /// <summary>The stress σ = 2μ ε − P I in the plane, with the deviator of ε and any memory.</summary>
    public Tensor2D Stress(MeshPoint point) => DeviatoricStress(point) - Pressure.Value(point) * Tensor2D.Identity;

    /// <summary>The stress without the pressure, in the plane.</summary>
    public Tensor2D DeviatoricStress(MeshPoint point) =>
        Law.Stress(point, Viscosity(point), Law.StrainRate(point, Velocity)).InPlane;

    /// <summary>
    /// The stress that an elastic material takes into its next step. It is the deviatoric one, with what the slip
    /// along facets has added. Each call samples the viscosity anew.
    /// </summary>
    public Func<MeshPoint, Tensor2D> StressToRemember()
    {
        var ofSlip = discretisation.StressOfSlip(() => Sample());
        return point => DeviatoricStress(point) + ofSlip(point);
    }

    /// <summary>
    /// Writes the stream function, velocity, pressure and viscosity as a <c>.vtu</c> file. Of several processes, only
    /// the first writes.
    /// </summary>
    public void WriteVtk(string path)
    {
        if (isWriter)
            Vtk.Write(
                path,
                Mesh,
                OutputField.Of("stream_function", StreamFunction),
                OutputField.Of("velocity", Velocity),
                OutputField.Of("pressure", Pressure),
                OutputField.Of("viscosity", Viscosity)
            );
    }

    /// <summary>
    /// For each cell, an indicator of its squared error in the energy norm, in the units of <see cref="Dissipation"/>.
    /// </summary>
    public IReadOnlyList<double> ErrorIndicators() => new FlowIndicator(discretisation, Sample()).ByCell();

    /// <summary>The paper's four norms of the error against a known flow.</summary>
    /// <param name="streamFunction">The exact φ.</param>
    /// <param name="velocity">The exact u.</param>
    /// <param name="velocityGradient">The exact ∇u; entry XY is ∂u_x/∂y.</param>
    public ErrorNorms ErrorsAgainst(
        Func<Vector2D, double> streamFunction,
        Func<Vector2D, Vector2D> velocity,
        Func<Vector2D, Tensor2D> velocityGradient
    )
    {
        return new ErrorNorms(
            Math.Sqrt(Integrate(point => Math.Pow(StreamFunction.Value(point) - streamFunction(point.Position), 2))),
            Math.Sqrt(Integrate(point => (Velocity.Value(point) - velocity(point.Position)).LengthSquared)),
            Math.Sqrt(Integrate(point => Math.Pow(GradientError(point).Norm, 2))),
            Math.Sqrt(
                Integrate(point => 2 * Viscosity(point) * Math.Pow(GradientError(point).SymmetricPart().Norm, 2))
                    + discretisation.JumpEnergy(Sample())
            )
        );

        double Integrate(Func<MeshPoint, double> integrand) =>
            Mesh.Integrate(2 * discretisation.Degree + 6, point => Kinematics.Weight(point) * integrand(point));

        Tensor2D GradientError(MeshPoint point) => Velocity.Gradient(point) - velocityGradient(point.Position);
    }

    internal StokesSolution With(Field unknowns) => Under(discretisation, unknowns);

    /// <summary>The same viscosity and force, under conditions that may have changed.</summary>
    internal StokesSolution Under(Discretisation present, Field unknowns) =>
        present == discretisation && unknowns == Unknowns
            ? this
            : new StokesSolution(present, unknowns, Law, force, isWriter)
            {
                Drags = Drags,
                DragsInForce = DragsInForce,
            };

    internal StokesSolution WithDrag(Func<MeshPoint, Vector2D> drag) =>
        new(discretisation, Unknowns, Law, force, isWriter) { Drags = [drag] };

    internal StokesSolution WithDragsInForce(Func<Func<MeshPoint, Vector2D>[]> find) =>
        new(discretisation, Unknowns, Law, force, isWriter) { Drags = Drags, DragsInForce = find };

    /// <summary>The coefficients at this flow, sampled into the given storage or a new one.</summary>
    internal Coefficients Sample(ViscositySamples? storage = null) =>
        new(
            new StressLaw((storage ?? new(Mesh, discretisation.QuadratureDegree)).Update(Law, Velocity), Velocity),
            force
        )
        {
            Drags = Drags,
        };

    private static T Once<T>(ref (T? Value, object? Lock) part, Func<T> compute)
        where T : class => LazyInitializer.EnsureInitialized(ref part.Value, ref part.Lock, compute);

    private double OverCells(Func<MeshPoint, double> integrand) =>
        Mesh.Integrate(discretisation.QuadratureDegree, point => Kinematics.Weight(point) * integrand(point));
}
