using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;

namespace Petsc;

/// <summary>
/// Calls into PETSc and its MPI. Every argument that is used here is a pointer or an integer, and the 64-bit calling
/// conventions pass both in a whole register or stack slot. So one signature serves for either size of PetscInt and
/// either kind of MPI handle.
/// </summary>
internal sealed unsafe class PetscLibrary
{
    private const int PetscDouble = 1,
        PetscInt = 16,
        MpiThreadSerialized = 2,
        MinimumDegree = 6;

    private readonly Queue<int> workspaceMargins = new([100, 300, 1000]);
    private readonly nint handle;
    private readonly Dictionary<string, nint> functions = [];
    private readonly ConcurrentQueue<(string Destructor, nint Handle)> released = [];

    public PetscLibrary(nint handle)
    {
        this.handle = handle;
        if (!Environment.Is64BitProcess)
            throw new PetscException("PETSc is supported in 64-bit processes alone.");

        // The runtime needs its own signal handlers, and calls may come from one thread after another.
        *(int*)Export("PETSC_MPI_THREAD_REQUIRED") = MpiThreadSerialized;
        fixed (byte* option = "-no_signal_handler"u8)
            Call("PetscOptionsSetValue", 0, (nint)option, 0);

        // MUMPS orders on one process. Minimum degree takes a quarter of the time of its default, for a tenth more
        // memory. PETSC_OPTIONS is read later, and so prevails.
        SetOption("-mat_mumps_icntl_7", MinimumDegree);
        Call("PetscInitializeNoArguments");
        Call("PetscPushErrorHandler", Export("PetscReturnErrorHandler"), 0);

        int scalar = 0,
            found = 0;
        fixed (byte* name = "scalar"u8)
            Call("PetscDataTypeFromString", (nint)name, (nint)(&scalar), (nint)(&found));
        if (scalar != PetscDouble)
            throw new PetscException(
                "This PETSc was built for complex numbers or another precision. "
                    + "One with real numbers in double precision is needed (on Debian: libpetsc-real)."
            );
        HasLongIntegers = Get("PetscDataTypeGetSize", PetscInt) == sizeof(long);
    }

    /// <summary>PETSc has global state, so the threads of a process take turns in it.</summary>
    public Lock Gate { get; } = new();

    public bool HasLongIntegers { get; }

    public nint Export(string name) =>
        TryExport(name)
        ?? throw new PetscException($"This PETSc has no {name}. Version 3.15 or later is needed, built with MPI.");

    public nint? TryExport(string name) => NativeLibrary.TryGetExport(handle, name, out var address) ? address : null;

    /// <summary>
    /// Calls a function of up to ten arguments, and returns its error code. The callee ignores any that it does not
    /// take.
    /// </summary>
    public int TryCall(string name, params ReadOnlySpan<nint> arguments)
    {
        Span<nint> a = stackalloc nint[10];
        arguments.CopyTo(a);
        var function = functions.TryGetValue(name, out var known) ? known : functions[name] = Export(name);
        return ((delegate* unmanaged[Cdecl]<nint, nint, nint, nint, nint, nint, nint, nint, nint, nint, int>)function)(
            a[0],
            a[1],
            a[2],
            a[3],
            a[4],
            a[5],
            a[6],
            a[7],
            a[8],
            a[9]
        );
    }

    public void Call(string name, params ReadOnlySpan<nint> arguments)
    {
        if (TryCall(name, arguments) is not (not 0 and var code))
            return;
        nint general = 0,
            specific = 0;
        if (!name.StartsWith("MPI_", StringComparison.Ordinal))
            TryCall("PetscErrorMessage", code, (nint)(&general), (nint)(&specific));
        throw new PetscException(
            Invariant($"{name} failed with the code {code}. {Marshal.PtrToStringUTF8(general)}: ")
                + Invariant($"{Marshal.PtrToStringUTF8(specific)}").TrimEnd(' ', ':')
        );
    }

    /// <summary>
    /// Calls a function whose last argument takes its result. A result of 32 bits needs a cast to int.
    /// </summary>
    public nint Get(string name, params ReadOnlySpan<nint> arguments)
    {
        nint result = 0;
        Call(name, [.. arguments, (nint)(&result)]);
        return result;
    }

    /// <summary>
    /// MUMPS sizes its workspace by an estimate, which pivoting and the sharing of work can exceed. This adds to its
    /// margin for all later solvers, unless that is already the widest.
    /// </summary>
    public bool TryWidenWorkspace()
    {
        if (!workspaceMargins.TryDequeue(out var percent))
            return false;
        SetOption("-mat_mumps_icntl_14", percent);
        return true;
    }

    public void SetType(string name, nint target, ReadOnlySpan<byte> literal)
    {
        fixed (byte* text = literal)
            Call(name, target, (nint)text);
    }

    /// <summary>The bytes of an array of PetscInt.</summary>
    public ReadOnlySpan<byte> Integers(ReadOnlySpan<int> values) =>
        HasLongIntegers
            ? MemoryMarshal.AsBytes(Array.ConvertAll(values.ToArray(), value => (long)value).AsSpan())
            : MemoryMarshal.AsBytes(values);

    /// <summary>
    /// Destroying is collective, and a process that is unwinding alone must not wait for the others. So it is put off.
    /// </summary>
    public void Release(string destructor, nint target) => released.Enqueue((destructor, target));

    /// <summary>Frees what has been released. All processes must call it.</summary>
    public void DestroyReleased()
    {
        while (released.TryDequeue(out var entry))
        {
            var target = entry.Handle;
            Call(entry.Destructor, (nint)(&target));
        }
    }

    public void Finalise()
    {
        DestroyReleased();
        Call("PetscPopErrorHandler");
        Call("PetscFinalize");
    }

    private void SetOption(string name, int value)
    {
        fixed (
            byte* option = Encoding.ASCII.GetBytes($"{name}\0"),
                text = Encoding.ASCII.GetBytes(Invariant($"{value}\0"))
        )
            Call("PetscOptionsSetValue", 0, (nint)option, (nint)text);
    }
}
