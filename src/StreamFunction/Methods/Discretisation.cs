namespace StreamFunction;

/// <summary>
/// A method on one mesh with its boundary conditions: all that does not depend on the viscosity or the force.
/// Immutable.
/// </summary>
internal abstract class Discretisation(StokesMethod method, Boundary boundary, FunctionSpace space)
{
    // A motion that crosses the density's contours by less than this share of its square follows them.
    private const double AlongContours = 1e-4;

    // A change of density that is below this share across the mesh is the round-off of a constant.
    private const double RoundOff = 1e-10;

    private RigidMotion[]? rigidMotions;

    public Boundary Boundary { get; private set; } = boundary;

    public Kinematics Kinematics => Boundary.Kinematics;

    public FunctionSpace Space => space;

    public int Degree => method.Degree;

    public int QuadratureDegree { get; } = method.QuadratureInUse;

    public RigidMotion[] RigidMotions => rigidMotions ??= [.. RigidMotion.FindAll(Boundary).Where(ConservesMass)];

    /// <summary>Whether other values of the same conditions may ask for other constraints.</summary>
    public virtual bool ConstrainsByValues => true;

    /// <summary>The pieces of the mesh in which no opening sets the level of the pressure.</summary>
    public IEnumerable<int> ClosedPieces =>
        Enumerable.Range(0, Boundary.PieceCount).Where(piece => Boundary.Opening(piece) is null);

    /// <summary>The same, with other values of the same conditions.</summary>
    public Discretisation With(IReadOnlyList<BoundaryCondition> conditions)
    {
        var copy = (Discretisation)MemberwiseClone();
        copy.Boundary = Boundary.With(conditions);
        return copy;
    }

    /// <summary>Takes over what still holds of the same discretisation before its mesh moved.</summary>
    public virtual void ShareWith(Discretisation unmoved) { }

    public abstract Constraints CreateConstraints();

    /// <summary>The weak form; with Newton's terms, it is for the matrix alone.</summary>
    public abstract Form CreateForm(Coefficients coefficients);

    /// <summary>The form to factorise, which may differ a little from the one whose residual must vanish.</summary>
    public virtual Form CreateMatrixForm(Coefficients coefficients) => CreateForm(coefficients);

    public abstract VectorField Velocity(Field unknowns);

    /// <summary>The velocity of a test function.</summary>
    public virtual VectorField TestVelocity(Field test) => Velocity(test);

    /// <summary>Adds the load force · u + stress : ε(u) for the velocities u of the unknowns.</summary>
    public abstract void AddWork(CellPoint point, LocalSystem local, Vector2D force, Deviator stress);

    /// <summary>Adds what a test field's residual gains from a pressure among the unknowns, if there is one.</summary>
    public virtual void AddPressureWork(CellPoint point, LocalSystem local, Field test) { }

    public abstract Field StreamFunction(Field unknowns);

    public abstract FunctionSpace PressureSpace();

    public abstract Field Pressure(Field unknowns, Func<Coefficients> coefficients);

    /// <summary>
    /// ∫ 2μ ε:ε of the present velocity, with the weights that the trial and the test velocity have in the equations.
    /// </summary>
    public virtual double Dissipation(Field unknowns, StressLaw law) => Work(law, withMemory: false);

    /// <summary>The same for ε + E, which is ∫ τ:τ/(2μ).</summary>
    public double Power(StressLaw law) => Work(law, withMemory: true);

    /// <summary>
    /// The integral of β |[u]|² over the facets, with the jump taken against the prescribed velocity on walls.
    /// </summary>
    public virtual double JumpEnergy(Coefficients coefficients) => 0;

    /// <summary>What that jump adds to the stress in the cells.</summary>
    public virtual Func<MeshPoint, Tensor2D> StressOfSlip(Func<Coefficients> coefficients) => _ => default;

    /// <summary>A rigid motion in its own piece of the mesh, and zero in the others.</summary>
    public Vector2D VelocityOf(RigidMotion motion, MeshPoint point) =>
        Boundary.Pieces[point.Cell] == motion.Piece ? motion.Velocity(point.Position) : default;

    /// <summary>Asks for the solution that has no net momentum along any rigid motion.</summary>
    protected Constraints RemoveRigidMotions(
        Constraints constraints,
        Func<RigidMotion, Field> unknowns,
        Action<Vector2D, CellPoint, LocalSystem> addForce
    )
    {
        foreach (var motion in RigidMotions)
        {
            var momentum = new Form { Cells = (point, local) => addForce(VelocityOf(motion, point), point, local) };
            constraints.RemoveMode(unknowns(motion), new Assembler(space).AssembleResidual(momentum));
        }

        return constraints;
    }

    private double Work(StressLaw law, bool withMemory) =>
        Space.Mesh.Integrate(QuadratureDegree, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (point) =>
        {
            var sample = law.Viscosity.IndexOf(point);
            Deviator strainRate = withMemory ? law.StrainRate(point, sample) : law.Velocity.Deviator(point);
            var testOverTrial =
                (Kinematics.TestFactor?.Value(point) ?? 1) / (Kinematics.TrialFactor?.Value(point) ?? 1);
            return Kinematics.Weight(point) * testOverTrial * law.Viscous(sample, strainRate).Contract(strainRate);
        });

    private bool ConservesMass(RigidMotion motion)
    {
        if (Kinematics.TrialFactor is not { } factor || factor.Maximum - factor.Minimum <= RoundOff * factor.Maximum)
            return true;
        var crossing = Space.Mesh.Integrate(QuadratureDegree, point =>
            Math.Pow(factor.Gradient(point).Dot(motion.Velocity(point.Position)), 2)
        );
        var whole = Space.Mesh.Integrate(QuadratureDegree, point =>
            factor.Gradient(point).LengthSquared * motion.Velocity(point.Position).LengthSquared
        );
        return crossing <= AlongContours * whole;
    }
}
