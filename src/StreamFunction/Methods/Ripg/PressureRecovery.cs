namespace StreamFunction;

/// <summary>
/// Finds the pressure, discontinuous and of degree p − 2, that belongs to a stream function. The scheme is an H(div)
/// method on its divergence-free subspace, so for every Piola-mapped polynomial v on a cell, the momentum residual
/// equals ∮ λ v·n − ∫ P div v, where −λ is the normal stress. That determines P and λ in each cell up to a constant
/// (<see cref="CellPressure"/>), and the constants follow because neighbours share λ (<see cref="PressureConstants"/>).
/// No derivative of the viscosity is needed. In a compressible flow or a weighted section, v is divided by
/// m and by the weight of the integrals, and the same equations give P/m.
/// </summary>
internal sealed partial class PressureRecovery
{
    private const int CellsPerTask = 1024;

    private readonly RipgDiscretisation method;
    private readonly Coefficients coefficients;
    private readonly RecoveryBasis basis;
    private readonly FacetTerms terms;
    private readonly Kinematics kinematics;
    private readonly Mesh mesh;
    private readonly FunctionSpace tests;
    private readonly FunctionSpace pressures;

    private readonly VectorField[] axes;
    private readonly (RigidMotion Motion, double Acceleration)[] inertia;

    public PressureRecovery(RipgDiscretisation method, Coefficients coefficients)
    {
        this.method = method;
        this.coefficients = coefficients;
        basis = method.RecoveryBasis;
        terms = method.Terms(coefficients);
        kinematics = method.Kinematics;
        mesh = method.Space.Mesh;
        tests = basis.Assembler.Space;
        pressures = basis.Pressures;
        axes = basis.Axes;
        inertia = [.. method.RigidMotions.Select(motion => (motion, Acceleration(motion)))];
    }

    private int DegreeOfMeans => method.QuadratureDegree + 2 * mesh.GeometryOrder;

    public Field Recover()
    {
        var momentum = new Form
        {
            Cells = InCell,
            InteriorFacets = OnFacet,
            BoundaryFacets = OnFacet,
            QuadratureDegree = method.QuadratureDegree,
        };
        var (values, normalStresses) = SolveInCells(basis.Assembler.AssembleResidual(momentum));
        var constants = basis.Constants.Find(normalStresses);
        Shift(values, cell => constants[cell]);
        foreach (var piece in method.ClosedPieces)
        {
            var mean = Mean(new Field(pressures, values), piece);
            Shift(values, cell => method.Boundary.Pieces[cell] == piece ? -mean : 0);
        }

        var recovered = new Field(pressures, values);
        return kinematics.TestFactor is null
            ? recovered
            : Field.Interpolate(method.PressureSpace(), point => PressureWeight(point) * recovered.Value(point));
    }

    private double PressureWeight(MeshPoint point) => 1 / (kinematics.TestFactor?.Value(point) ?? 1);

    private (double[] Values, double[] NormalStresses) SolveInCells(double[] residual)
    {
        var local = basis.Cell;
        var values = new double[pressures.DofCount];
        var normalStresses = new double[3 * mesh.Cells.Count];
        Parallelism.For(mesh.Cells.Count, CellsPerTask, (start, end) =>
        {
            var own = new double[tests.CellDofs(0).Length];
            for (var cell = start; cell < end; cell++)
            {
                for (var test = 0; test < own.Length; test++)
                    own[test] = residual[tests.CellDofs(cell)[test]];
                for (var node = 0; node < local.PressureWeights.Length; node++)
                    values[pressures.CellDofs(cell)[node]] = Vectors.Dot(local.PressureWeights[node], own);
                for (var side = 0; side < 3; side++)
                    normalStresses[3 * cell + side] = Vectors.Dot(local.NormalStressWeights[side], own);
            }
        });
        return (values, normalStresses);
    }

    private void Shift(double[] values, Func<int, double> byCell)
    {
        for (var cell = 0; cell < mesh.Cells.Count; cell++)
        {
            foreach (var dof in pressures.CellDofs(cell))
                values[dof] += byCell(cell);
        }
    }

    private double Mean(Field pressure, int piece) =>
        mesh.Integrate(DegreeOfMeans, point => Share(point, piece) * pressure.Value(point))
        / mesh.Integrate(DegreeOfMeans, point => Share(point, piece));

    /// <summary>How much a point counts in the mean over a piece.</summary>
    private double Share(MeshPoint point, int piece) =>
        method.Boundary.Pieces[point.Cell] == piece ? kinematics.Weight(point) * PressureWeight(point) : 0;

    /// <summary>The part of the forces that would drive a rigid motion, and so was taken out of the problem.</summary>
    private double Acceleration(RigidMotion motion)
    {
        var boundary = method.Boundary;
        var degree = method.QuadratureDegree;
        var loaded = boundary.Facets.Where(facet =>
            boundary[facet].HasTraction && boundary.PieceOf(facet) == motion.Piece
        );
        var fromTraction = mesh.Integrate(loaded, degree, facet =>
            kinematics.Weight(facet.Position)
            * boundary[facet.Facet].TractionAt(facet).Dot(motion.Velocity(facet.Position))
        );
        var fromForce = mesh.Integrate(degree, point =>
            kinematics.Weight(point) * method.VelocityOf(motion, point).Dot(coefficients.WholeForceAt(point))
        );
        return (fromTraction + fromForce) / Mass(motion);
    }

    private double Mass(RigidMotion motion) =>
        mesh.Integrate(method.QuadratureDegree, point =>
            kinematics.Weight(point) * PressureWeight(point) * method.VelocityOf(motion, point).LengthSquared
        );

    /// <summary>v·d for a direction d, times the weight of the integrals.</summary>
    private Shape TestAlong(Vector2D direction, CellPoint point) =>
        PiolaAlong(direction / PressureWeight(point), point);

    private Shape PiolaAlong(Vector2D direction, CellPoint point) =>
        axes[0].Value(point).Dot(direction) * point[0].Value + axes[1].Value(point).Dot(direction) * point[1].Value;

    /// <summary>
    /// A : ∇v for a symmetric A, times that weight, by the product rule: on a curved cell the axes vary too.
    /// </summary>
    private Shape TestGradient(Tensor2D symmetric, CellPoint point)
    {
        var sum = Shape.Zero;
        for (var axis = 0; axis < axes.Length; axis++)
        {
            sum += point[axis].Gradient.Dot(symmetric * axes[axis].Value(point));
            if (point.Sampler.IsCurved)
                sum += symmetric.Contract(axes[axis].Gradient(point)) * point[axis].Value;
        }
        if (kinematics.IsPlain)
            return sum;

        var scale = 1 / PressureWeight(point);
        var slope = (kinematics.TestFactor?.Gradient(point) ?? default) - scale * kinematics.Curvature(point.Position);
        return scale * sum + PiolaAlong(symmetric * slope, point);
    }

    /// <summary>∫ f·v − 2μ ε(u):ε(v).</summary>
    private void InCell(CellPoint point, LocalSystem local)
    {
        var force = coefficients.WholeForceAt(point);
        foreach (var (motion, acceleration) in inertia)
            force -= acceleration * PressureWeight(point) * method.VelocityOf(motion, point);
        var stress = coefficients.Law.Stress(point, coefficients.Viscosity.IndexOf(point));

        // The hoop stress pulls towards the axis or the centre.
        if (kinematics.IsWeighted)
            force -= stress.Across * kinematics.Curvature(point.Position);
        local.AddLoad(1, TestAlong(force, point));
        local.AddLoad(-1, TestGradient(stress.InPlane, point));
    }

    /// <summary>
    /// The facet terms of the scheme for the tangential part of v, and any traction.
    /// </summary>
    private void OnFacet(FacetPoint facet, LocalSystem local)
    {
        if (facet.IsBoundary && method.Boundary[facet.Facet] is var condition)
        {
            var damping = condition.ResistanceAt(facet) * coefficients.Velocity.Value(facet.Here).Dot(facet.Normal);
            local.AddLoad(1, TestAlong(condition.TractionAt(facet) - damping * facet.Normal, facet.Here));
            if (!condition.HoldsTangentialVelocity)
                return;
        }

        var shear = FacetTerms.Shear(facet);
        var penalty = terms.Penalty(facet);
        var here = penalty.WeightHere * terms.ShearStiffness(facet, facet.Here, shear);
        var there = facet.IsBoundary ? default : penalty.WeightThere * terms.ShearStiffness(facet, facet.There, shear);
        var velocity = coefficients.Velocity;
        var meanStress = here.Contract(velocity.Gradient(facet.Here)) + there.Contract(velocity.Gradient(facet.There));
        if (coefficients.Viscosity.HasMemory)
            meanStress += terms.RememberedShear(facet, penalty);
        var slip = terms.Slip(facet);
        var testSlip = TestAlong(facet.Tangent, facet.Here) - TestAlong(facet.Tangent, facet.There);
        var testStress = TestGradient(here, facet.Here) + TestGradient(there, facet.There);
        local.AddLoad(meanStress - penalty.Beta * slip, testSlip);
        local.AddLoad(slip, testStress);
    }
}
