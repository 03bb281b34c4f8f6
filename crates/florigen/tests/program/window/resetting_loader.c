// A stand-in for the Vulkan loader, under which each device is lost at its sixth submission of commands.
//
// With LOSE_WHILE_SUBMITTING defined, that submission reports the loss and still runs, which Vulkan allows. Freeing its
// commands before waiting for the device is then a use after free, which crashes only now and then. Here it always
// aborts.
//
// With LOSE_WHILE_WAITING defined, that submission succeeds, and the wait for it reports the loss. wgpu then panics.
#define _GNU_SOURCE
#define VK_NO_PROTOTYPES
#include <dlfcn.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

enum { FAILING_SUBMISSION = 6 };

// The program has one device at a time.
static atomic_int submissions;
static atomic_bool is_running_failed_submission;

static PFN_vkCreateDevice real_CreateDevice;
static PFN_vkGetDeviceProcAddr real_GetDeviceProcAddr;
static PFN_vkQueueSubmit real_QueueSubmit;
static PFN_vkWaitSemaphores real_WaitSemaphores;
static PFN_vkDeviceWaitIdle real_DeviceWaitIdle;
static PFN_vkResetCommandPool real_ResetCommandPool;

static VkResult our_CreateDevice(VkPhysicalDevice adapter, const VkDeviceCreateInfo *info,
                                 const VkAllocationCallbacks *allocator, VkDevice *device) {
    submissions = 0;
    return real_CreateDevice(adapter, info, allocator, device);
}

static VkResult our_QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *infos, VkFence fence) {
    VkResult result = real_QueueSubmit(queue, count, infos, fence);
    bool has_commands = count > 0 && infos[0].commandBufferCount > 0;
#ifdef LOSE_WHILE_WAITING
    submissions += has_commands;
    return result;
#elif defined(LOSE_WHILE_SUBMITTING)
    if (has_commands && ++submissions == FAILING_SUBMISSION) {
        is_running_failed_submission = true;
        puts("reset");
        fflush(stdout);
    }
    return submissions >= FAILING_SUBMISSION ? VK_ERROR_DEVICE_LOST : result;
#endif
}

static VkResult our_WaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t timeout) {
    VkResult result = real_WaitSemaphores(device, info, timeout);
    if (submissions < FAILING_SUBMISSION) return result;
    puts("reset");
    fflush(stdout);
    return VK_ERROR_DEVICE_LOST;
}

static VkResult our_DeviceWaitIdle(VkDevice device) {
    VkResult result = real_DeviceWaitIdle(device);
    is_running_failed_submission = false;
    return submissions >= FAILING_SUBMISSION ? VK_ERROR_DEVICE_LOST : result;
}

static VkResult our_ResetCommandPool(VkDevice device, VkCommandPool pool, VkCommandPoolResetFlags flags) {
    if (is_running_failed_submission) {
        fputs("commands were freed while the device may be running them\n", stderr);
        abort();
    }
    return real_ResetCommandPool(device, pool, flags);
}

static PFN_vkVoidFunction replaced(const char *name, PFN_vkVoidFunction real);

static PFN_vkVoidFunction our_GetDeviceProcAddr(VkDevice device, const char *name) {
    return replaced(name, real_GetDeviceProcAddr(device, name));
}

#define REPLACE(call)                             \
    if (real && strcmp(name, "vk" #call) == 0) {  \
        real_##call = (PFN_vk##call)real;         \
        return (PFN_vkVoidFunction)our_##call;    \
    }

static PFN_vkVoidFunction replaced(const char *name, PFN_vkVoidFunction real) {
    REPLACE(CreateDevice)
    REPLACE(GetDeviceProcAddr)
    REPLACE(QueueSubmit)
#ifdef LOSE_WHILE_WAITING
    REPLACE(WaitSemaphores)
#endif
    REPLACE(DeviceWaitIdle)
    REPLACE(ResetCommandPool)
    return real;
}

PFN_vkVoidFunction vkGetInstanceProcAddr(VkInstance instance, const char *name) {
    static PFN_vkGetInstanceProcAddr real;
    if (!real) real = dlsym(dlopen(REAL_LOADER, RTLD_NOW | RTLD_DEEPBIND), "vkGetInstanceProcAddr");
    return replaced(name, real(instance, name));
}
