using System.Numerics.Tensors;

namespace StreamFunction;

/// <summary>
/// The transposed derivatives at one flow, from which a coupled model builds its adjoint. They are exact for the
/// discrete equations, with the penalty's dependence on the viscosity. It is safe to share between threads.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LinearisedFlow
{
    private readonly Discretisation method;
    private readonly Assembler assembler;
    private readonly Coefficients coefficients;
    private readonly PenaltySlopes? penaltySlopes;
    private readonly bool followsViscosity;

    internal LinearisedFlow(
        Discretisation method,
        Assembler assembler,
        Coefficients coefficients,
        bool followsViscosity
    )
    {
        this.method = method;
        this.assembler = assembler;
        this.coefficients = coefficients;
        this.followsViscosity = followsViscosity;
        if (followsViscosity && method is RipgDiscretisation ripg)
            penaltySlopes = new PenaltySlopes(ripg, ripg.Terms(coefficients), coefficients.Viscosity);
    }

    /// <summary>The reference points at which each cell samples the viscosity, those of its quadrature first.</summary>
    public IReadOnlyList<Vector2D> ViscosityPoints => coefficients.Viscosity.Points;

    /// <summary>
    /// The derivatives of the residual l(v) − a(u, v), for a test field v in the space of the unknowns.
    /// </summary>
    public FlowDerivative OfResidual(Field test) => OfResidual(TestVelocity.Of(method.TestVelocity(test)), test);

    /// <summary>
    /// The derivatives of ∫ weight · n·σ·n over the length of the mesh's boundary, by the method's quadrature.
    /// </summary>
    public FlowDerivative OfNormalStress(Func<FacetPoint, double> weight) =>
        OfTraction(facet => weight(facet) * facet.Normal);

    /// <summary>The same for ∫ weight·σ·n.</summary>
    internal FlowDerivative OfTraction(Func<FacetPoint, Vector2D> weight)
    {
        var pressures = method.PressureSpace();
        var onPressure = OverBoundary(new Assembler(pressures), (facet, local) =>
            local.AddLoad(-weight(facet).Dot(facet.Normal), facet.Here.Value)
        );
        var test = (method as RipgDiscretisation)?.Recovery(coefficients).TestFor(pressures, onPressure);
        var ofPressure = test is null
            ? new FlowDerivative(
                [.. new double[method.Space.DofCount - onPressure.Length], .. onPressure],
                NewSamples(),
                byForce: null
            )
            : OfResidual(test, testUnknowns: null);

        var viscous = NewSamples();
        var byUnknowns = OverBoundary(assembler, AddViscousStress);
        TensorPrimitives.Add(ofPressure.ByUnknowns, byUnknowns, byUnknowns);
        TensorPrimitives.Add(ofPressure.ByLogViscosity, viscous, viscous);
        return new FlowDerivative(byUnknowns, viscous, ofPressure.ByForce);

        void AddViscousStress(FacetPoint facet, LocalSystem local)
        {
            var sample = coefficients.Viscosity.IndexOf(facet, facet.Here);
            var (x, y) = facet.Normal;
            var along = weight(facet);
            var product = new Tensor2D(along.X * x, along.X * y, along.Y * x, along.Y * y);
            var stress = coefficients.Law.Viscous(sample, DeviatorOf(product));
            method.AddWork(facet.Here, local, default, stress);
            viscous?[sample] = facet.Here.Weight * stress.Contract(coefficients.Velocity.Deviator(facet.Here));
        }
    }

    /// <summary>The derivative by the unknowns of a sum over the same reference points in every cell.</summary>
    /// <param name="referencePoints">The points.</param>
    /// <param name="slopes">
    /// The derivatives of a point's term by the velocity and by the logarithm of sqrt(ε:ε).
    /// </param>
    public double[] OfSum(
        IEnumerable<Vector2D> referencePoints,
        Func<MeshPoint, (Vector2D ByVelocity, double ByLogStrainRate)> slopes
    ) => OfSum(referencePoints, slopes, byStrainRate: null);

    /// <summary>The same for terms that also depend on each entry in the plane of the deviatoric strain rate.</summary>
    internal double[] OfSum(
        IEnumerable<Vector2D> referencePoints,
        Func<MeshPoint, (Vector2D ByVelocity, double ByLogStrainRate)> slopes,
        Func<MeshPoint, Tensor2D>? byStrainRate
    ) => assembler.AssembleSum(referencePoints, (point, local) =>
        {
            var (byVelocity, byLogStrainRate) = slopes(point);
            var byEntries = byStrainRate?.Invoke(point) ?? default;
            if (byVelocity == default && byLogStrainRate == 0 && byEntries == default)
                return;
            Deviator strainRate = byLogStrainRate == 0 ? default : coefficients.Velocity.Deviator(point);
            var factor = strainRate.Norm is var norm and > StressLaw.SmallestNorm ? byLogStrainRate / (norm * norm) : 0;
            method.AddWork(point, local, byVelocity, factor * strainRate + DeviatorOf(byEntries));
        });

    /// <summary>The part of a tensor in the plane that works on a deviatoric strain rate.</summary>
    private Deviator DeviatorOf(Tensor2D tensor)
    {
        var mean = method.Kinematics.IsPlain ? 0 : tensor.Trace / 3;
        return new Deviator(tensor.SymmetricPart() - mean * Tensor2D.Identity, -mean);
    }

    private FlowDerivative OfResidual(TestVelocity test, Field? testUnknowns)
    {
        var byLogViscosity = NewSamples();
        var residual = new ResidualDerivative(method, coefficients, penaltySlopes, test, testUnknowns, byLogViscosity);
        return new FlowDerivative(residual.Assemble(assembler), byLogViscosity, test.AgainstForce);
    }

    private double[]? NewSamples() => followsViscosity ? new double[coefficients.Viscosity.Values.Length] : null;

    private double[] OverBoundary(Assembler target, FacetForm loads) =>
        target.AssembleResidual(new Form { QuadratureDegree = method.QuadratureDegree, BoundaryFacets = loads });
}
